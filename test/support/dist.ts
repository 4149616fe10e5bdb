import zlib from "node:zlib";
import { sha256, tar } from "./archives.ts";
import { TARGET } from "./server.ts";
import type { World } from "./world.ts";

/** Serves a release of rocup whose executable is a stand-in script. Returns the variable that points at it. */
export function serveDist(
  world: World,
  { version = "99.0.0", script = `echo "rocup ${version}"`, target = TARGET, sum = "" } = {},
) {
  const archive = zlib.gzipSync(tar([{ name: "rocup", body: `#!/bin/sh\n${script}\n`, mode: 0o755 }]));
  const name = `rocup-${target}.tar.gz`;
  world.server.files.set(`/dist/${name}`, archive);
  world.server.files.set(
    "/dist/SHA256SUMS",
    Buffer.from(`${"0".repeat(64)}  other.zip\n${sum || sha256(archive)}  ${name}\n`),
  );
  return { ROCUP_DIST_URL: `${world.server.url}/dist` };
}
