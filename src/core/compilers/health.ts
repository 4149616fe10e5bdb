/** Whether a compiler in the store is usable. Every command asks here, and they differ only in how deep they look. */
import type { TreeFile } from "../../system/archive/unpack.ts";
import { lstat } from "../../system/host/files/read.ts";
import { executableName, type Host, isWindows } from "../../system/host/host.ts";
import { machineTarget } from "../../system/host/machine_target.ts";
import type { Context } from "../cache/context.ts";
import { unreadableReceipt } from "../cache/receipt.ts";
import { inspectFolder } from "../cache/tree_files.ts";
import { asStored, type Compiler, type CompilerReceipt, type Stored } from "./installed.ts";

/**
 * `launch` looks at the sizes and modes of the few files that a compiler needs to run, `sizes` at those of every file,
 * and `contents` reads every file too.
 */
export type Depth = "launch" | "sizes" | "contents";

/** Today's compilers have a handful of files. The alphas have hundreds, nearly all in these folders. */
const NOT_NEEDED_TO_RUN = /^(examples|crates)\//;
const MOST_FILES_AT_LAUNCH = 64;

/** The machines, by system and processor, on which each build runs. An Intel rocup may be on either kind of Mac. */
const RUNS_ON: Record<string, string[]> = {
  linux_x86_64: ["linux x64"],
  linux_arm64: ["linux arm64"],
  macos_x86_64: ["darwin x64"],
  macos_apple_silicon: ["darwin arm64", "darwin x64"],
  windows_x86_64: ["win32 x64", "win32 arm64"],
  windows_arm64: ["win32 arm64"],
};

/** One line for each thing that is wrong with a compiler's files; none if it is usable. */
export async function findProblems(context: Context, { tree, receipt }: Stored, depth: Depth): Promise<string[]> {
  if (tree === undefined) return ["its folder is missing, and only a copy of `roc` is left"];
  if (!receipt) return [lstat(tree) ? unreadableReceipt(tree) : `${tree} is missing`];
  const wrongMachine = await findWrongMachine(context, receipt, depth);
  if (wrongMachine) return [wrongMachine];
  const files = expectedFiles(context, receipt, depth);
  return inspectFolder(tree, files, { readsContents: depth === "contents" }).problems;
}

export async function warnIfUnusable(context: Context, compiler: Compiler, fix: string): Promise<void> {
  const [problem] = await findProblems(context, asStored(compiler), "launch");
  if (problem) context.log.warn(`${compiler.version} does not run: ${problem}`, { hints: [fix] });
}

/** The files that a check of this depth looks at. */
export function expectedFiles(host: Host, receipt: CompilerReceipt, depth: Depth): TreeFile[] {
  const { linkedTo, linkedFromTree } = receipt;
  // A linked build's tree holds one link. The build itself is its owner's to change.
  if (linkedTo) return isWindows(host) ? [] : [{ path: "roc", size: 0, crc32: 0, link: linkedFromTree ?? linkedTo }];
  const program = executableName(host, "roc");
  const isNeededToRun = (file: TreeFile, index: number): boolean =>
    file.path === program || (index < MOST_FILES_AT_LAUNCH && !NOT_NEEDED_TO_RUN.test(file.path));
  const files = depth === "launch" ? receipt.files.filter(isNeededToRun) : receipt.files;
  // The first receipts of copied builds did not say what is executable.
  return files.map((file) => file.path === "roc" ? { ...file, executable: true } : file);
}

export function machineName({ os, arch }: Host): string {
  return `${os} ${arch}`;
}

async function findWrongMachine(host: Host, receipt: CompilerReceipt, depth: Depth): Promise<string | undefined> {
  const { build, copiedOn } = receipt;
  const machines = build ? RUNS_ON[build.target] ?? [] : [copiedOn ?? machineName(host)];
  if (!machines.includes(machineName(host))) {
    return `it was built for ${build?.target ?? copiedOn}, and this machine is ${machineName(host)}`;
  }
  // Asking a Mac whether it really has an Intel processor starts a program, which is too slow for a launch.
  const isIntelMac = build?.target === "macos_apple_silicon" && depth !== "launch" &&
    await machineTarget(host) === "macos_x86_64";
  return isIntelMac ? "it was built for macos_apple_silicon, and this is an Intel Mac" : undefined;
}
