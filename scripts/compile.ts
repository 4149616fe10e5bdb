/** `deno task compile` and `deno task compile:bun`: builds dist/rocup for this machine. */
import path from "node:path";
import { compileWithBun, compileWithDeno } from "./build.ts";
import { DIST, EXE, ROOT, say } from "./tools.ts";

const withBun = process.argv[2] === "bun";
const output = path.join(DIST, `rocup${EXE}`);

(withBun ? compileWithBun : compileWithDeno)({ output });
say(`Built ${path.relative(ROOT, output)} with ${withBun ? "Bun" : "deno compile"}`);
