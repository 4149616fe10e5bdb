/** A cache in a container image's lower layer, where no folder can be renamed. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { artifactFolder, rocPackage } from "../../support/caches.ts";
import { NEW, OLD, scenario } from "../../support/world.ts";

const MOUNT =
  "mkdir -p $0/upper $0/work && mount -t overlay -o userxattr,lowerdir=$1,upperdir=$0/upper,workdir=$0/work none $1";

/** Runs a command with `lower` as an image's layer. Each run sees what those before it left in `layer`. */
const overlaid = (layer, lower) => ["unshare", "-rm", "sh", "-c", `${MOUNT} && shift && exec "$@"`, layer, lower];

function canOverlay() {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "rocup-test-"));
  fs.mkdirSync(path.join(scratch, "lower"));
  const [program, ...args] = overlaid(scratch, path.join(scratch, "lower"));
  const { status } = spawnSync(program, [...args, "true"]);
  spawnSync("chmod", ["-R", "u+rwx", scratch]);
  fs.rmSync(scratch, { recursive: true });
  return status === 0;
}

const OVERLAY = { needs: canOverlay() ? [] : ["overlay mounts"] };

async function buildImage(world, fill) {
  await fill();
  world.defer(() => world.exec(["chmod", "-R", "u+rwx", world.base]));
  function container(name) {
    const under = overlaid(path.join(world.base, name), world.cache);
    const files = async (...places) =>
      (await world.exec([...under, "find", ...places.map((place) => world.inCache(place)), "-type", "f"])).stdout;
    return { under, files };
  }
  return container;
}

scenario("remove deletes a compiler of a lower layer", async (world) => {
  world.publish();
  const { under, files } = (await buildImage(world, () => world.ok("install nightly")))("layer");
  await world.ok("remove nightly", { under });
  assert.equal(await files("compiler"), "");
}, OVERLAY);

scenario("clean deletes every kind of entry of a lower layer", async (world) => {
  world.publish();
  const urls = [world.server.package("Json").url, world.server.package("Old", {}, "tar.br").url];
  const container = await buildImage(world, async () => {
    for (const line of ["install nightly 0.1.0", `fetch ${urls.join(" ")}`]) await world.ok(line);
    artifactFolder(world, OLD);
  });
  const { under, files } = container("layer");
  await world.ok("cache clean", { under });
  assert.equal(await files("packages", OLD), "");
  assert.deepEqual((await world.json("list", { under })).map(({ version }) => version), [NEW]);
}, OVERLAY);

scenario(
  "deleting in place, killed at each step, leaves no half package looking whole or out of gc's sight",
  async (world) => {
    const container = await buildImage(
      world,
      () => world.write(`${rocPackage(world, "own").folder}/Lib.roc`, "module []"),
    );
    for (let step = 1;; step++) {
      const { under, files } = container(`layer-${step}`);
      const { signal } = await world.run("cache clean", { under, env: { ROCUP_TEST_CRASH_AT: String(step) } });
      const left = await files("packages");
      if (signal !== "SIGKILL") {
        return assert.ok(left === "" && step > 4);
      }
      assert.ok(left.includes("Lib.roc") || !/main\.roc|deps\.json/.test(left), left);
      await world.ok("cache clean", { under });
      assert.equal(await files("packages"), "", `after step ${step}`);
    }
  },
  { ...OVERLAY, once: true },
);

scenario("deleting in place does not follow a link out of a package", async (world) => {
  const main = world.app({});
  const container = await buildImage(world, () => {
    fs.symlinkSync(world.project, path.join(rocPackage(world, "own").folder, "src"));
  });
  const { under, files } = container("layer");
  await world.ok("cache clean", { under });
  assert.deepEqual([await files("packages"), fs.existsSync(main)], ["", true]);
}, OVERLAY);
