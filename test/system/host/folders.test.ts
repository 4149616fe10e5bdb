import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { findFolders } from "../../../src/system/host/folders.ts";
import { scenario, walk } from "../../support/world.ts";

test("each system has its own folders", () => {
  const pick = (os, env) => {
    const { cache, bin, settingsFile, currentPackages, artifacts } = findFolders({ os, env, cwd: "/" });
    return [cache, bin, settingsFile, currentPackages, artifacts];
  };
  const roaming = { USERPROFILE: "/u", APPDATA: "/roaming", LOCALAPPDATA: "/local" };
  assert.deepEqual(pick("win32", roaming), [
    "/roaming/Roc",
    "/local/rocup/bin",
    "/roaming/rocup/config.toml",
    "/local/roc/packages",
    "/roaming/Roc",
  ]);
  assert.deepEqual(pick("darwin", { HOME: "/u" }), [
    "/u/.cache/roc",
    "/u/.local/bin",
    "/u/.config/rocup/config.toml",
    "/u/.cache/roc/packages",
    "/u/Library/Caches/roc",
  ]);
  const xdg = { ...roaming, XDG_CACHE_HOME: "/c", XDG_BIN_HOME: "/b", XDG_CONFIG_HOME: "/s" };
  assert.deepEqual(pick("win32", xdg), ["/c/roc", "/b", "/s/rocup/config.toml", "/c/roc/packages", "/c/roc"]);
});

scenario("the folders follow the variables, and an empty one counts as unset", async (world) => {
  const root = async (env) => (await world.ok("cache dir", { env })).stdout.trim();
  assert.equal(await root({ ROCUP_CACHE_DIR: "", XDG_CACHE_HOME: "", ROC_CACHE_DIR: "/a" }), world.cache);
  assert.equal(await root({ XDG_CACHE_HOME: "/b" }), "/b/roc");
  assert.equal(await root({ XDG_CACHE_HOME: "/b", ROCUP_CACHE_DIR: "here" }), path.join(world.project, "here"));
  assert.deepEqual(walk(world.home), []);
});
