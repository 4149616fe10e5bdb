import { concatBytes } from "../base/bytes.ts";
import { failedTo, RocupError } from "../base/errors.ts";
import { decodeText } from "../base/text.ts";
import type { Context } from "../cache/context.ts";
import { rememberProject } from "../cache/known_projects.ts";
import { saveUsage } from "../cache/notes.ts";
import { compilerKey, findInstalled } from "../compilers/installed.ts";
import { removePin, setPin } from "../headers/edit_pin.ts";
import { pinPlaces, readPin } from "../headers/find_pin.ts";
import type { Header } from "../headers/header.ts";
import { malformedHeader, readHeader } from "../headers/read_header.ts";
import { rootsIn, soleRootIn } from "../headers/roc_files.ts";
import { VERSION_FILE, writeVersionFile } from "../headers/version_file.ts";
import { checkWritable, rewriteUserFile } from "../host/files/atomic.ts";
import { isFile, stat } from "../host/files/read.ts";
import { fileChunks } from "../host/files/read_parts.ts";
import { machineTarget } from "../host/machine_target.ts";
import { path } from "../host/paths.ts";
import { type Identity, isAlpha } from "../releases/identity.ts";
import { resolveRelease } from "../releases/resolve.ts";
import { isExact, type VersionSpec } from "../releases/version.ts";

/** Earlier compilers take `roc:` for the path of a package. */
export const HEADER_PINS_SINCE = "2026-08-02";

export interface Pinned {
  compiler: Identity;
  /** The files that now hold the version. */
  files: string[];
  /** Why the header was not used, if there is one. */
  headerUnfit?: string;
}

/** Writes the exact version into the project. `given` is a `.roc` file, a `.roc-version` or a folder. */
export async function pinCompiler(context: Context, spec: VersionSpec, given?: string): Promise<Pinned> {
  try {
    const { folder, file } = locateProject(context, given);
    const header = file === undefined ? undefined : readHeader(file);
    if (file !== undefined && header?.mistake) throw malformedHeader(file, header.mistake);
    const compiler = await identify(context, spec);

    const headerUnfit = header && whyUnfit(header, compiler);
    const files = file !== undefined && !headerUnfit ? [file] : [];
    const versionFile = path.join(folder, VERSION_FILE);
    if (file !== undefined && (!headerUnfit || header?.pin)) checkWritable(file);
    // `.roc-version` comes first, so that the project is never without a pin.
    if (files.length === 0 || isFile(versionFile)) {
      writeVersionFile(versionFile, compiler.version);
      files.push(versionFile);
    }
    if (file !== undefined && header?.record) {
      const saved = decodeText(concatBytes([...fileChunks(file)]));
      const { record } = header;
      const changes = headerUnfit ? removePin(saved.text, record) : setPin(saved.text, record, compiler.version);
      if (changes.length > 0) rewriteUserFile(file, saved.edit(changes));
    }
    if (files[0] === versionFile) { for (const root of rootsIn(folder)) warnIfOverruled(context, root, compiler); }
    for (const each of [file, ...files]) rememberProject(context, each, [compilerKey(compiler)]);
    saveUsage(context);
    return { compiler, files, headerUnfit };
  } catch (error) {
    throw failedTo(`pin ${spec.text}`, error);
  }
}

async function identify(context: Context, spec: VersionSpec): Promise<Identity> {
  const installed = findInstalled(context, spec);
  if (installed?.kind === "linked") {
    throw new RocupError("it is a linked build, and a project can pin only a published compiler", {
      hints: [`run it with \`rocup run +${installed.name}\`, or set ROCUP_VERSION=${installed.name}`],
    });
  }
  const isThatTag = spec.kind !== "tag" || spec.day === installed?.date;
  if (installed && (context.settings.values.offline || (isExact(spec) && isThatTag))) return installed;
  return (await resolveRelease(context, spec, await machineTarget(context))).release;
}

function whyUnfit(header: Header, { name, kind, date, version }: Identity): string | undefined {
  if (!header.record || header.oldForm) return "this form of header cannot hold a pin";
  const tooOld = isAlpha(name) || (kind === "nightly" && date < HEADER_PINS_SINCE);
  return tooOld ? `${version} is too old to read a pin in the header` : undefined;
}

/** With no file named: the folder's `main.roc`, its only app or package, or the nearest project above. */
function locateProject(context: Context, given: string | undefined): { folder: string; file?: string } {
  const place = path.resolve(context.cwd, given ?? ".");
  if (path.basename(place) === VERSION_FILE) return { folder: path.dirname(place) };
  const stats = stat(place);
  if (!stats?.isDirectory()) {
    if (stats?.isFile() && place.endsWith(".roc")) return { folder: path.dirname(place), file: place };
    throw new RocupError(`${place} ${stats ? "is not a .roc file" : "does not exist"}`, {
      hints: ["name the project's main .roc file, or its folder"],
    });
  }
  const file = soleRootIn(place);
  const standsAlone = given !== undefined || rootsIn(place).length > 0;
  const found = file ?? (standsAlone ? undefined : pinPlaces(place).find(isFile));
  if (found === undefined) return { folder: place };
  return { folder: path.dirname(found), file: path.basename(found) === VERSION_FILE ? undefined : found };
}

function warnIfOverruled(context: Context, main: string, { version }: Identity): void {
  const pin = readPin(main);
  if (!pin || pin.text === version) return;
  context.log.warn(`${main}:${pin.line} pins ${pin.text}, and a header comes before ${VERSION_FILE}`, {
    hints: [`rocup pin ${version} ${main}`],
  });
}
