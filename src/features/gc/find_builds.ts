/** Finds build artifacts: those in rocup's store, and the folders that compilers keep for themselves. */
import type { Context } from "../../core/cache/context.ts";
import { measure } from "../../core/cache/measure.ts";
import { isAlphaHash } from "../../core/packages/url.ts";
import { seconds } from "../../system/base/units.ts";
import { isTemporaryName } from "../../system/host/files/atomic.ts";
import { listIfReadable, lstat, realPath } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";
import { type Found, leftover, listRealFolder, type Part } from "./entry.ts";

/** Only a compiler makes folders of these names. */
const TELLTALE_FOLDERS = ["mod", "exe", "wasm-host", "glue-dylib", "glue-plugin", "objects", "pair"];
/** A compiler makes `test` and `src` too, but those names alone do not show that a folder is its own. */
const ARTIFACT_FOLDERS = [...TELLTALE_FOLDERS, "test", "src"];
const BUILD_NAME =
  /^(nightly-\d{4}-\w+-\d\d?-[0-9a-f]{7,40}(-\w+)?|(release-(fast|safe|small)|debug)-([0-9a-f]{7,40}|no-git))$/;
/** Compilers use these names too, but so could anyone. */
const LOOSE_NAME = /^(compat-[\w.-]+|\d+\.\d+\.\d+(-[\w.-]+)?)$/;

export function findStoredBuilds({ layout: { builds } }: Context): Found[] {
  const projects = listRealFolder(builds);
  const versions = projects.filter((child) => isAlphaHash(child.name)).flatMap((project) =>
    listRealFolder(path.join(builds, project.name)).map((version) => `${project.name}/${version.name}`)
  );
  return versions.flatMap((name) => {
    const folder = path.join(builds, name);
    const files = listRealFolder(folder).filter((child) => child.isFile()).map((child) => child.name);
    const parts = files.filter(isAlphaHash)
      .map((file) => ({ path: path.join(folder, file), isFolder: false, top: builds }));
    const leftovers = files.filter(isTemporaryName).flatMap((file) =>
      leftover("build", path.join(folder, file), builds)
    );
    return parts.length > 0 ? [measured({ key: `build/${name}`, name, path: folder, parts }), ...leftovers] : leftovers;
  });
}

export function findCompilerArtifacts({ layout, folders }: Context): Found[] {
  const tops = realPath(folders.artifacts) === realPath(layout.root) ? [layout.root] : [layout.root, folders.artifacts];
  return tops.flatMap((top) =>
    listIfReadable(top).flatMap((child) => {
      const { name } = child;
      const folder = path.join(top, name);
      if (isTemporaryName(name)) return leftover("build", folder, top);
      const isBuildName = BUILD_NAME.test(name);
      const isLooseName = LOOSE_NAME.test(name) && realPath(top) !== realPath(folders.home);
      if (!child.isDirectory() || !(isBuildName || isLooseName)) return [];

      const children = listRealFolder(folder);
      const own = children.filter((each) => each.isDirectory() && ARTIFACT_FOLDERS.includes(each.name));
      const isArtifacts = own.some((each) => TELLTALE_FOLDERS.includes(each.name)) ||
        (isBuildName && own.length > 0 && own.length === children.length);
      const parts = own.map((each): Part => ({ path: path.join(folder, each.name), isFolder: true, top }));
      return isArtifacts ? [measured({ key: `build/${folder}`, name, path: folder, parts })] : [];
    })
  );
}

function measured(entry: Pick<Found, "key" | "name" | "path" | "parts">): Found {
  const { bytes, newest } = measure(entry.parts);
  return { ...entry, kind: "build", bytes, touched: newest || seconds(lstat(entry.path)?.mtimeMs ?? 0), shape: "" };
}
