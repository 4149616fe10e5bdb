/** Running a command inside the test's own process, which takes a fraction of the time of starting one. */
import { outcome } from "./programs.ts";
import { main } from "../../src/cli/main.ts";
import { findCommand } from "../../src/cli/registry.ts";

/** These replace the process, read stdin, start programs on the terminal, or act on rocup's own executable. */
const OWN_PROCESS_COMMANDS = /^(run|exec|bisect|auto|self( .*)?|cache build put)$/;
/** The runtime reads these from the real environment. */
const OWN_PROCESS_VARIABLES = /_proxy$|^SSL_CERT_|^TMPDIR$|^ROCUP_TEST_CRASH_AT$/i;

// The developer's own proxy must not come between rocup and the loopback server.
for (const name of ["NO_PROXY", "no_proxy"]) {
  process.env[name] = [process.env[name], "127.0.0.1,localhost"].filter(Boolean).join(",");
}

export function needsOwnProcess(words: string[], env: Record<string, string>): boolean {
  const runsCommand = ["upgrade", "pin"].includes(findCommand(words).name) && words.includes("--");
  return words[0] === "__roc" || runsCommand || OWN_PROCESS_COMMANDS.test(findCommand(words).name) ||
    Object.keys(env).some((name) => OWN_PROCESS_VARIABLES.test(name));
}

export async function runInProcess(words: string[], { env, cwd }) {
  const printed = { stdout: [], stderr: [] };
  const write = (stream, contents) => {
    printed[stream === 1 ? "stdout" : "stderr"].push(Buffer.from(contents));
  };
  const status = await main(words, { env, cwd, write });
  return outcome({ status, ...printed });
}
