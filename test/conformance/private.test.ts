import { privateRepository, TOKEN } from "../support/private_repository.ts";
import { appText, bundlePackage, bundlePlatform, rocPasses, VERSION, withRealCompiler } from "./real_compiler.ts";

withRealCompiler("after sync, the compiler checks an app with private packages offline", async (world) => {
  const platform = (await privateRepository(world, "acme/platform")).release("1.0.0", await bundlePlatform(world));
  const billing = (await privateRepository(world, "acme/billing")).release("1.0.0", await bundlePackage(world, "Tax"));
  world.write("main.roc", appText(platform.url, { billing: billing.url, roc: VERSION }, "billing.Tax"));
  await world.ok("sync", { env: { GITHUB_TOKEN: TOKEN } });
  world.server.stop();
  await rocPasses(world, ["check", "main.roc"]);
});
