/** What a package lets a project import. */
import type { Context } from "../../core/cache/context.ts";
import { exposedModules } from "../../core/headers/imports.ts";
import { findCached } from "../../core/packages/places.ts";
import { isUrl, tryParsePackageUrl } from "../../core/packages/url.ts";
import { isUnusable, unless } from "../../system/base/expected_errors.ts";
import { readSmallText } from "../../system/host/files/read.ts";
import { path } from "../../system/host/paths.ts";

/** The modules that the header in `main` exposes. Empty if the file cannot be read. */
export function readExposedModules(main: string): string[] {
  return exposedModules(unless(isUnusable, () => readSmallText(main))?.text ?? "");
}

/**
 * Finds the main file of the dependency that `file` names as `source`. Undefined for a package that is not in the
 * cache.
 */
export function findEntryFile(context: Context, file: string, source: string): string | undefined {
  if (!isUrl(source)) return path.resolve(path.dirname(file), source);
  const url = tryParsePackageUrl(source);
  const folder = url && findCached(context, url);
  return url && folder && path.join(folder, url.entry);
}

/** A line that imports the module that is named after the package, or else a platform's `Stdout`, or else the first. */
export function exampleImport(name: string, modules: string[]): string | undefined {
  const named = (wanted: string): string | undefined => modules.find((module) => module.toLowerCase() === wanted);
  const module = named(name.replaceAll("_", "")) ?? named("stdout") ?? modules[0];
  return module && `import ${name}.${module}`;
}
