import assert from "node:assert/strict";
import { endToEnd, scenario } from "../support/world.ts";

const WRONG_USAGE = { status: 2 };

scenario("an unknown or unfinished command exits 2, with a hint", async (world) => {
  await world.fails("instal", /did you mean `rocup install`/, WRONG_USAGE);
  await world.fails("verify", /did you mean `rocup cache verify`/, WRONG_USAGE);
  await world.fails("cache", /a command must follow: dir, key, list/, WRONG_USAGE);
});

scenario("an unknown option, or a wrong number of arguments, exits 2", async (world) => {
  await world.fails("list --remot", /unknown option[^]*did you mean --remote/, WRONG_USAGE);
  await world.fails("remove", /missing required argument/, WRONG_USAGE);
  await world.fails("which a b", /too many arguments/, WRONG_USAGE);
});

scenario("--verbose shows an error's stack", async (world) => {
  assert.match((await world.run("--verbose which 0.1.0")).stderr, /^\s+at /m);
});

endToEnd("--version prints the version", async (world) => {
  assert.match((await world.ok("--version")).stdout, /^rocup \d+\.\d+\.\d+\n$/);
});

endToEnd("the current folder's .env, bunfig.toml, deno.json and package.json are ignored", async (world) => {
  world.write(".env", "ROCUP_CACHE_DIR=/hijacked\n");
  world.write("bunfig.toml", 'preload = ["./hijack.js"]\n');
  world.write("hijack.js", 'console.log("hijacked");\n');
  world.write("deno.json", "{ not json");
  world.write("package.json", "{ not json");
  assert.equal((await world.ok("cache dir")).all, `${world.cache}\n`);
});
