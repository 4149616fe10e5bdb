/** Checks every file that rocup downloaded or copied against its receipt, and on request repairs what differs. */
import type { TreeFile } from "../archive/unpack.ts";
import { failedTo, RocupError } from "../base/errors.ts";
import { withProgress } from "../base/log.ts";
import type { Context } from "../cache/context.ts";
import type { EntryKind } from "../cache/layout.ts";
import { whileAdding, whileDownloading } from "../cache/locks.ts";
import { RECEIPT_NAME } from "../cache/receipt.ts";
import { findDamage, replaceFiles } from "../cache/tree_files.ts";
import { obtainCompiler } from "../compilers/install.ts";
import { installRelease } from "../compilers/install_release.ts";
import { linkedTree, linkNames, readCompilerReceipt } from "../compilers/installed.ts";
import { exists, lstat } from "../host/files/read.ts";
import { path } from "../host/paths.ts";
import { installPackage } from "../packages/install_package.ts";
import { placesOf, readPackageReceipt } from "../packages/places.ts";
import { parsePackageUrl } from "../packages/url.ts";
import { parseVersion } from "../releases/version.ts";
import { deleteEntries } from "./delete.ts";
import { describeEntry } from "./describe.ts";
import { warnOfLinkedStores } from "./entry.ts";
import { findPackages, type FoundPackage, isPackage } from "./find_packages.ts";

export interface Damage {
  kind: EntryKind;
  name: string;
  label: string;
  path: string;
  /** One line for each file that differs. */
  problems: string[];
  repaired: boolean;
}

export interface Verification {
  /** How many entries have a receipt. What `roc` downloaded itself has none. */
  checked: number;
  damaged: Damage[];
  /** Repairs that did not work. */
  failures: RocupError[];
}

type Inspection = Omit<Damage, "repaired"> & { repair(): Promise<unknown> };

export function verifyCache(context: Context, { repair = false } = {}): Promise<Verification> {
  return whileAdding(context, async () => {
    warnOfLinkedStores(context);
    const inspections = [
      ...linkNames(context).flatMap((name) => inspectCompiler(context, name) ?? []),
      ...findPackages(context).filter(isPackage).filter(({ homes }) => homes.length > 0)
        .map((found) => inspectPackage(context, found)),
    ];
    const result: Verification = { checked: inspections.length, damaged: [], failures: [] };
    for (const { repair: runRepair, ...damage } of inspections.filter(({ problems }) => problems.length > 0)) {
      const repaired = repair && await runRepair().then(() => true, (error) => {
        result.failures.push(failedTo(`repair ${damage.label}`, error));
        return false;
      });
      result.damaged.push({ ...damage, repaired });
    }
    return result;
  });
}

function problemsIn(folder: string, files: TreeFile[]): string[] {
  return files.flatMap((file) => {
    const damage = findDamage(folder, file);
    return damage ? [`${path.join(folder, file.path)} ${damage}`] : [];
  });
}

const unreadableReceipt = (folder: string): string => `${path.join(folder, RECEIPT_NAME)} cannot be read`;

function inspectCompiler(context: Context, name: string): Inspection | undefined {
  const folder = linkedTree(context, name);
  if (folder === undefined || !lstat(folder)) return undefined;
  const receipt = readCompilerReceipt(folder);
  // A linked build is its owner's to change.
  if (receipt?.linkedTo) return undefined;
  return {
    kind: "compiler",
    name,
    label: receipt?.version ?? name,
    path: folder,
    problems: receipt ? problemsIn(folder, receipt.files) : [unreadableReceipt(folder)],
    async repair() {
      if (!receipt) return await obtainCompiler(context, parseVersion(name), { force: true });
      if (receipt.build) {
        return await installRelease(context, { release: receipt, build: receipt.build }, { force: true });
      }
      throw new RocupError("it is a copy of a local build", {
        hints: [`copy it again: rocup link ${name} PATH --copy`],
      });
    },
  };
}

function inspectPackage(context: Context, found: FoundPackage): Inspection {
  const homes = found.homes.map((home) => home.path);
  const receipts = homes.map(readPackageReceipt);
  const receipt = receipts.find(Boolean);
  const files = receipt?.files ?? [];
  const besideSrc = homes.filter((home) =>
    files.some((file) => !/^(src|build)\//.test(file.path) && lstat(path.join(home, file.path)))
  );
  const sources = homes.map((home) => path.join(home, "src"));
  const copies = [...sources, ...besideSrc, ...found.views.map((view) => view.path)];
  // A folder that the compiler unpacked itself has no executable bits.
  const expectedIn = (folder: string): TreeFile[] =>
    sources.includes(folder) ? files : files.map((file) => ({ ...file, executable: undefined }));

  async function repair(): Promise<void> {
    if (!receipt) {
      throw new RocupError("its address was lost with its receipt", {
        hints: ["run `rocup fetch` in a project that needs it"],
      });
    }
    await deleteEntries([{ path: found.path, parts: found.homes.filter((_, index) => !receipts[index]) }]);
    const url = parsePackageUrl(receipt.url);
    const label = (): string => url.hash.slice(0, 8);
    await withProgress(context.log, label, (progress) => installPackage(context, url, { homes, progress }));
    const from = placesOf(context, url).src;
    for (const to of copies.filter((folder) => exists(folder))) {
      const scratch = found.views.find((view) => view.path === to)?.top ?? context.layout.packages;
      replaceFiles({ from, to, scratch }, expectedIn(to).filter((file) => findDamage(to, file)));
    }
  }

  return {
    kind: "package",
    name: found.name,
    label: describeEntry(found),
    path: found.path,
    problems: [
      ...homes.filter((_, index) => !receipts[index]).map(unreadableReceipt),
      ...copies.flatMap((folder) => problemsIn(folder, expectedIn(folder))),
    ],
    repair: () => whileDownloading(context, found.key, repair),
  };
}
