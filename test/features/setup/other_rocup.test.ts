import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { ROCUP, scenario } from "../../support/world.ts";

/** Puts a script named rocup first on PATH. It leaves a file behind if anything runs it. */
function firstOnPath(world, folder: string, comment = "") {
  const file = world.write(path.join(folder, "rocup"), `#!/bin/sh\n# ${comment}\ntouch ${world.base}/ran\n`, 0o755);
  return { env: { PATH: `${path.dirname(file)}:${world.env.PATH}` } };
}

const pathFindings = async (world, options) =>
  JSON.parse((await world.run("doctor --json --offline", options)).stdout).filter(({ check }) => check === "path");

scenario("self install and doctor name a different rocup that comes first, and do not run it", async (world) => {
  const options = firstOnPath(world, `${world.home}/.rocup/bin`);
  const message = /\.rocup\/bin\/rocup comes first on PATH, so typing rocup runs imclerran\/rocup/;
  assert.match((await world.ok("self install", options)).stderr, message);
  const [finding] = await pathFindings(world, options);
  assert.equal(finding.ok, false);
  assert.match(finding.message, message);
  assert.match(
    (await pathFindings(world, firstOnPath(world, `${world.base}/other`)))[0].message,
    /a different program/,
  );
  assert.ok(!fs.existsSync(`${world.base}/ran`));
  const afterOurs = { env: { PATH: `${world.env.PATH}:${world.home}/.rocup/bin` } };
  assert.equal((await pathFindings(world, afterOurs))[0].ok, true);
}, { once: true });

scenario("doctor accepts a launcher that may start this rocup", async (world) => {
  const launchers = [
    [`${world.base}/mise/shims`],
    [`${world.base}/pnpm`, "$basedir/global/node_modules/rocup/scripts/npm_bin.js"],
    [`${world.base}/wrapper`, ROCUP.join(" ")],
  ];
  for (const [folder, comment] of launchers) {
    // The executable has to answer, since what counts as this rocup depends on how it was started.
    assert.equal(
      (await pathFindings(world, { ...firstOnPath(world, folder, comment), rocup: ROCUP }))[0].ok,
      true,
      folder,
    );
  }
}, { once: true });
