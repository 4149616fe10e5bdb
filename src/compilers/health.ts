/** Whether an installed compiler can run, judged by its receipt and its files' sizes and modes. No file is read. */
import type { TreeFile } from "../archive/unpack.ts";
import type { Context } from "../cache/context.ts";
import { findPlainDamage } from "../cache/tree_files.ts";
import { executableName, type Host, isWindows } from "../host/host.ts";
import { path } from "../host/paths.ts";
import type { Compiler, CompilerReceipt } from "./installed.ts";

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

/** Why the compiler would not run, if there is a reason. It is cheap enough for every launch. */
export function findProblem(context: Context, compiler: Compiler): string | undefined {
  return findWrongMachine(context, compiler) ?? firstDamage(compiler.folder, filesNeededToRun(context, compiler));
}

export function filesNeededToRun(host: Host, compiler: Compiler): TreeFile[] {
  const program = executableName(host, "roc");
  return expectedFiles(host, compiler)
    .filter((file, index) =>
      file.path === program || (index < MOST_FILES_AT_LAUNCH && !NOT_NEEDED_TO_RUN.test(file.path))
    );
}

/** As `findProblem`, but looks at every file. */
export function findAnyProblem(context: Context, compiler: Compiler): string | undefined {
  return findWrongMachine(context, compiler) ?? firstDamage(compiler.folder, expectedFiles(context, compiler));
}

export function machineName({ os, arch }: Host): string {
  return `${os} ${arch}`;
}

export function findWrongMachine(host: Host, { build, copiedOn }: CompilerReceipt): string | undefined {
  const machines = build ? RUNS_ON[build.target] ?? [] : [copiedOn ?? machineName(host)];
  if (machines.includes(machineName(host))) return undefined;
  return `it was built for ${build?.target ?? copiedOn}, and this machine is ${machineName(host)}`;
}

/** What the tree should hold. A linked build's holds one link; the build itself is its owner's to change. */
export function expectedFiles(host: Host, { files, linkedTo, linkedFromTree }: CompilerReceipt): TreeFile[] {
  if (linkedTo) return isWindows(host) ? [] : [{ path: "roc", size: 0, crc32: 0, link: linkedFromTree ?? linkedTo }];
  // The first receipts of copied builds did not say what is executable.
  return files.map((file) => file.path === "roc" ? { ...file, executable: true } : file);
}

function firstDamage(folder: string, files: TreeFile[]): string | undefined {
  for (const file of files) {
    const damage = findPlainDamage(folder, file);
    if (damage) return `${path.join(folder, file.path)} ${damage}`;
  }
  return undefined;
}
