/** Taking a package out of a header. */
import type { Context } from "../../../core/cache/context.ts";
import { editProject } from "../../../core/edit/editor.ts";
import { requireStillApplicable } from "../../../core/edit/file_edits.ts";
import type { RemovedDependency } from "../../../core/headers/edit_entries.ts";
import { type Dependency, type Header, isPlatformEntry, parseHeader } from "../../../core/headers/header.ts";
import { MAIN_FILE } from "../../../core/headers/read_header.ts";
import { parseReleaseAddress } from "../../../core/packages/github_address.ts";
import { generationForFile, localInputs } from "../../../core/workspace/imports.ts";
import { headerFileFor } from "../../../core/workspace/roots.ts";
import { enclosingWorkspace } from "../../../core/workspace/surroundings.ts";
import { tryLoadWorkspace } from "../../../core/workspace/workspace.ts";
import { failedTo, RocupError } from "../../../system/base/errors.ts";
import { isUnusable, unless } from "../../../system/base/expected_errors.ts";
import { type Change, splitLines } from "../../../system/base/text.ts";
import { readBytes, readSmallText } from "../../../system/host/files/read.ts";
import { path, shortPath } from "../../../system/host/paths.ts";
import { findNotedForm, textAfter } from "./added_forms.ts";
import { findHeader, type FoundHeader } from "./find_header.ts";
import { mayOmitPlatform } from "./platformless.ts";

export interface RemovedPackage {
  file: string;
  name: string;
  /** Its address or path. */
  url: string;
  platform: boolean;
}

/** `wanted` is the entry's name, or the OWNER/REPO that it was added by. */
export async function removePackage(context: Context, wanted: string, given?: string): Promise<RemovedPackage> {
  try {
    const found = findHeader(context, given, ["remove", "--package", wanted]);
    const { file, header } = found;
    const { name, source } = findEntry(context, { file, header }, wanted);
    const isPlatform = isPlatformEntry(header, name);
    const contents = readBytes(file) ?? new Uint8Array();
    const change: RemovedDependency = { kind: "remove", file, name, from: source, isPlatform };
    const removed = textAfter(contents, [change]);
    change.restore = findNotedForm(context, file, removed);
    if (isPlatform && header.kind === "app") change.restore ??= await withoutPlatform(context, found, removed);
    requireStillApplicable([change], "removed");
    await editProject(context, { folder: path.dirname(file), command: "rocup remove" }, [change]);
    warnIfImported(context, found, name);
    return { file, name, url: source, platform: isPlatform };
  } catch (error) {
    throw failedTo(`remove ${wanted}`, error);
  }
}

function findEntry(context: Context, { file, header }: { file: string; header: Header }, wanted: string): Dependency {
  const { dependencies } = header;
  const named = dependencies.filter(({ name }) => name === wanted);
  const [entry, other] = named.length > 0 ? named : dependencies.filter(({ source }) =>
    source === wanted ||
    parseReleaseAddress(source, context.settings.values["github-api"])?.repository.toLowerCase() ===
      wanted.toLowerCase()
  );
  if (entry && (!other || named.length > 0)) return entry;
  const names = dependencies.map(({ name }) => name).join(", ");
  throw new RocupError(`${shortPath(context, file)} has ${other ? "several packages" : "no package"} of that name`, {
    hints: [
      wanted === "roc" ? "to remove the compiler's pin: rocup unpin" : names ? `it has ${names}` : "it has none at all",
    ],
  });
}

/**
 * An app that has nothing left in its header needs none. Throws if the compiler would reject the header that is left.
 */
async function withoutPlatform(
  context: Context,
  { file, workspace }: FoundHeader,
  removed: string,
): Promise<Change | undefined> {
  const empty = /^app \[main!\] \{\s*\}[ \t]*(\r\n?|\n){0,2}/m.exec(removed);
  if (empty && parseHeader(removed).record?.fields.length === 0) {
    return { start: empty.index, end: empty.index + empty[0].length, insert: "" };
  }
  if (
    /^main!\s*=/m.test(removed) && await mayOmitPlatform(context, enclosingWorkspace(context, workspace, [file]), file)
  ) return undefined;
  throw new RocupError("it is the app's platform, and the compiler rejects this header without one", {
    hints: [
      "to change platforms, replace its address in the header; `rocup upgrade --latest` moves it to a newer release",
    ],
  });
}

/** Looks in the modules that the file imports, and for a `main.roc` in those that get their packages from it. */
function warnIfImported(context: Context, { file, workspace }: FoundHeader, name: string): void {
  const { reader } = workspace;
  const around = workspace.place === file && path.basename(file) === MAIN_FILE
    ? tryLoadWorkspace(context, "look for modules that still import it", { place: path.dirname(file), reader })
    : workspace;
  const modules = new Set([
    ...localInputs(reader, { file }, generationForFile(context, workspace, file)).modules,
    ...around?.modules.filter((module) => headerFileFor(reader, module) === file) ?? [],
  ]);
  const places = [file, ...modules].flatMap((each) =>
    splitLines(unless(isUnusable, () => readSmallText(each))?.text ?? "").flatMap(({ text }, at) =>
      text.replace(/^import\s+/, "import ").startsWith(`import ${name}.`)
        ? [`${shortPath(context, each)}:${at + 1}`]
        : []
    )
  );
  if (places.length === 0) return;
  context.log.warn(`${places[0]} still imports from \`${name}\`, which the compiler rejects`, {
    details: places.slice(1, 6).map((place) => `so does ${place}`),
    hints: ["delete that line, and what uses it"],
  });
}
