/** The builds of rocup that a test can start. */
import path from "node:path";
import { DENO_FLAGS } from "../../scripts/build.ts";
import { BUN, DENO, ROOT } from "../../scripts/tools.ts";

/** `deno task test` names its builds in these variables. A test file that is run alone uses the source. */
const { ROCUP_TEST_BIN, ROCUP_TEST_DENO_BUNDLE, ROCUP_TEST_BUN_BIN } = process.env;
const SOURCE = path.join(ROOT, "src", "main.ts");
export const ON_DENO = ROCUP_TEST_DENO_BUNDLE
  ? [DENO, "run", ...DENO_FLAGS, ROCUP_TEST_DENO_BUNDLE]
  : [DENO, "run", "--allow-all", SOURCE];
export const ON_BUN = ROCUP_TEST_BUN_BIN ? [ROCUP_TEST_BUN_BIN] : [BUN, "--no-env-file", "--config=/dev/null", SOURCE];
export const ROCUP = ROCUP_TEST_BIN ? [path.resolve(ROCUP_TEST_BIN)] : "Deno" in globalThis ? ON_DENO : ON_BUN;
export const IS_EXECUTABLE = ROCUP.length === 1;
