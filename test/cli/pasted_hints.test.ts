/** Text from a project or a server that lands in a suggested command must reach rocup as one argument. */
import assert from "node:assert/strict";
import { privateRepository, TOKEN } from "../support/private_repository.ts";
import { packageRepository } from "../support/repositories.ts";
import { NEW, scenario } from "../support/world.ts";

/** Pastes the first hint with this command into a shell, and returns the arguments that rocup would get. */
async function paste(world, { stderr }, command: string): Promise<string[]> {
  const hint = new RegExp(`^hint: .*?(rocup ${command} .*)`, "m").exec(stderr)?.[1];
  assert.ok(hint, stderr);
  const { all } = await world.exec(["sh", "-c", `rocup() { printf '%s\\n' "$@"; }; ${hint}`]);
  return all.trimEnd().split("\n");
}

scenario("a tag from a package's URL is quoted", async (world) => {
  const { release } = await privateRepository(world, "o/a");
  const [{ url, name }, other] = [release("1.0.0;date"), release("2.0.0")];
  const result = await world.run(["fetch", url.replace(name, other.name)], { env: { GITHUB_TOKEN: TOKEN } });
  assert.deepEqual(await paste(world, result, "add"), ["add", "o/a@1.0.0;date"]);
});

scenario("a tag from a list of releases is quoted", async (world) => {
  packageRepository(world, "o/a").release("1.0.0-$(date)");
  world.write("main.roc", `package [] { roc: "${NEW}" }\n`);
  assert.deepEqual(await paste(world, await world.run("add o/a@9.0.0"), "add"), ["add", "o/a@1.0.0-$(date)"]);
});

scenario("an entry's name from a header is quoted", async (world) => {
  const { release } = packageRepository(world, "o/a");
  const [first] = ["1.0.0", "2.0.0"].map((tag) => release(tag));
  world.write("main.roc", `package [] { a$HOME: "${first}", roc: "${NEW}" }\n`);
  const result = await world.run("add o/a@2.0.0");
  assert.deepEqual(await paste(world, result, "remove"), ["remove", "--package", "a$HOME"]);
});

scenario("a version that looks like a package is quoted", async (world) => {
  const result = await world.run(["install", "o/a@1;date"]);
  assert.deepEqual(await paste(world, result, "add"), ["add", "o/a@1;date"]);
});

scenario("a folder named like an option is given as a path", async (world) => {
  world.app({ roc: NEW }, "--check/main.roc");
  world.app({ roc: "0.1.0" }, "--check/other.roc");
  const result = await world.run("pin --check ./--check");
  assert.deepEqual(await paste(world, result, "pin"), ["pin", NEW, "--recursive", "./--check"]);
});
