import type { Context } from "../../core/cache/context.ts";
import { whileDownloading } from "../../core/cache/locks.ts";
import { unreadableReceipt } from "../../core/cache/receipt.ts";
import { symlinkInTheWay, warnOfSymlink, withoutSymlinked } from "../../core/cache/symlinks.ts";
import { findDamage, inspectFolder, replaceFiles, withoutMode } from "../../core/cache/tree_files.ts";
import type { Depth } from "../../core/compilers/health.ts";
import { installPackage } from "../../core/packages/install_package.ts";
import { type PackageReceipt, placesOf, readPackageReceipt } from "../../core/packages/places.ts";
import { linkIfWhole } from "../../core/packages/store.ts";
import { parsePackageUrl } from "../../core/packages/url.ts";
import type { TreeFile } from "../../system/archive/unpack.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { withProgress } from "../../system/base/log.ts";
import { exists, lstat, readJson } from "../../system/host/files/read.ts";
import { remove } from "../../system/host/files/write.ts";
import { path } from "../../system/host/paths.ts";
import { deleteEntries } from "../gc/delete.ts";
import { describeEntry } from "../gc/describe.ts";
import type { Found } from "../gc/entry.ts";
import { type FoundPackage, isPackage, scanPackages } from "../gc/find_packages.ts";
import type { Inspection } from "./inspection.ts";

const SIDECAR_ENDING = ".deps.json";

export function inspectPackages(context: Context, depth: Depth): Inspection[] {
  const { found: entries, symlinks } = scanPackages(context);
  const inspections = entries.flatMap((found) => {
    if (!isPackage(found)) return found.path.endsWith(SIDECAR_ENDING) ? [inspectStraySidecar(found)] : [];
    return found.homes.length > 0 ? [inspectPackage(context, found, depth)] : [];
  });
  const reported = inspections.flatMap((inspection) => inspection.symlinks);
  for (const link of symlinks) if (!reported.includes(link)) warnOfSymlink(context.log, link);
  return inspections;
}

/** Once the sidecar is gone, the compiler downloads the package again by itself. */
function inspectStraySidecar({ path: sidecar }: Found): Inspection {
  const folder = sidecar.slice(0, -SIDECAR_ENDING.length);
  const name = path.basename(folder);
  return {
    kind: "package",
    name,
    label: `${name.slice(0, 8)}…`,
    path: folder,
    problems: [`${path.join(folder, "main.roc")} is missing, and roc trusts ${sidecar} without looking`],
    symlinks: [],
    repair: () => Promise.resolve().then(() => remove(sidecar)),
  };
}

function inspectPackage(context: Context, found: FoundPackage, depth: Depth): Inspection {
  const homes = found.homes.map((home) => home.path);
  const receipts = homes.flatMap((home) => readPackageReceipt(home) ?? []);
  const files = receipts[0]?.files ?? [];
  const besideSrc = homes.filter((home) =>
    files.some((file) => !/^(src|build)\//.test(file.path) && lstat(path.join(home, file.path)))
  );
  const sources = homes.map((home) => path.join(home, "src"));
  const expectedViews = receipts.map(({ url }) => placesOf(context, parsePackageUrl(url)).view);
  const copies = [...new Set([...sources, ...besideSrc, ...expectedViews, ...found.views.map((view) => view.path)])];
  const expectedIn = (folder: string): TreeFile[] => sources.includes(folder) ? files : files.map(withoutMode);
  const label = describeEntry(found);
  const damage = copies.map((folder) =>
    inspectFolder(folder, expectedIn(folder), { readsContents: depth === "contents" })
  );
  const symlinks = damage.flatMap((each) => each.symlinks);

  async function repair(): Promise<void> {
    // The user is working on this package, so no part of it is touched.
    if (symlinks[0] !== undefined) throw symlinkInTheWay(symlinks[0], "rocup cache verify --repair");
    // First, and whatever becomes of the rest: the compiler trusts it without looking at the folder.
    for (const sidecar of found.sidecars) remove(sidecar.path);
    const from = await repairSources(context, found, receipts);
    for (const to of copies.filter((folder) => exists(folder))) {
      const scratch = found.views.find((view) => view.path === to)?.top ?? context.layout.packages;
      replaceFiles({ from, to, scratch }, withoutSymlinked(to, expectedIn(to)).filter((file) => findDamage(to, file)));
    }
  }

  return {
    kind: "package",
    name: found.name,
    label,
    path: found.path,
    problems: [
      ...homes.filter((home) => !readPackageReceipt(home)).map(unreadableReceipt),
      ...damage.flatMap(({ problems }) => problems),
      ...found.sidecars.filter((sidecar) => readJson(sidecar.path) === undefined).map(({ path }) =>
        `${path} is garbled`
      ),
    ],
    symlinks,
    repair: () =>
      whileDownloading(context, found.key, repair).catch((error) => Promise.reject(failedTo(`repair ${label}`, error))),
  };
}

/** Makes each home that has a receipt whole, with its view, and returns the `src/` of one. */
async function repairSources(context: Context, found: FoundPackage, receipts: PackageReceipt[]): Promise<string> {
  const urls = receipts.map(({ url }) => parsePackageUrl(url));
  const [first] = urls;
  if (!first) {
    throw new RocupError("its address was lost with its receipt", {
      hints: ["run `rocup fetch` in a project that needs it; if none does, `rocup cache gc` deletes it in time"],
    });
  }
  await deleteEntries([{ path: found.path, parts: found.homes.filter((home) => !readPackageReceipt(home.path)) }]);
  const homes = found.homes.map((home) => home.path);
  const label = (): string => found.name.slice(0, 8);
  for (const url of urls) {
    await withProgress(context.log, label, (progress) => installPackage(context, url, { homes, progress }));
    linkIfWhole(placesOf(context, url));
  }
  return placesOf(context, first).src;
}
