/** What a project's workflows, tool settings and scripts say about Roc. */
import { isUnusable, unless } from "../../../system/base/expected_errors.ts";
import { KiB } from "../../../system/base/limits.ts";
import { compareText } from "../../../system/base/units.ts";
import { listIfReadable, readSmallText, stat } from "../../../system/host/files/read.ts";
import { repositoryTop } from "../../../system/host/files/repository.ts";
import { path } from "../../../system/host/paths.ts";
import type { Pin } from "../../headers/find_pin.ts";
import { isVersionFile, versionLines } from "../../headers/version_file.ts";
import { isExact, tryParseVersion } from "../../releases/version.ts";
import { foldersInRepository } from "../gitignore.ts";
import { findCompilerNames, usesNightlies } from "./compiler_names.ts";

export interface BuildFacts {
  /** Each exact compiler that is named outside comments and examples. */
  names: Pin[];
  followNightlies: boolean;
}

const BUILD_FOLDER =
  /^(\.?ci([-_].*)?|\.(circleci|config|devcontainer|gitlab|mise)|bin|build|docker|mise|nix|scripts?|tools)$/i;
/** Prose, code in Roc, data, and lock files, which name the commit of a library that happens to live in Roc's repository. */
const NOT_A_BUILD_FILE =
  /\.(md|rst|adoc|html?|roc|patch|diff|log|csv|(?<!mise\.)lock|png|jpe?g|gif|svg|a|o|zst|br|gz|wasm)$|-lock\.\w+$|^(readme|change|history|news|licen[cs]e|\.git)/i;
/** Such as `ROC_COMMIT` or `roc-nightly.txt`, which hold nothing but a version. */
const FILE_OF_ITS_OWN = /(^|[-_.])roc([-_.]|$)/i;
const MOST_FILES = 200;
const LARGEST_FILE = 128 * KiB;

/** Workflows, and the repository's own actions. */
export function readWorkflows(folder: string): BuildFacts {
  const github = path.join(repositoryTop(folder) ?? folder, ".github");
  const actions = entriesOf(path.join(github, "actions")).folders;
  const files = [path.join(github, "workflows"), ...actions].flatMap((each) => entriesOf(each).files);
  return readFiles(files.filter((file) => /\.ya?ml$/.test(file)));
}

/** The files at the top of the project, in the folders above it in its repository, and in their build folders. */
export function readOtherBuildFiles(folder: string): BuildFacts {
  const tops = ownFolders(folder).map(entriesOf);
  const buildFolders = [
    ...tops.flatMap(({ folders }) => folders.filter((each) => BUILD_FOLDER.test(path.basename(each)))),
    path.join(repositoryTop(folder) ?? folder, ".github", "scripts"),
  ].map(entriesOf);
  const below = buildFolders.flatMap(({ folders }) => folders.slice(0, MOST_FILES)).map(entriesOf);
  const files = [...tops, ...buildFolders, ...below].flatMap((entries) => entries.files);
  return readFiles(files.filter((file) => !NOT_A_BUILD_FILE.test(path.basename(file)) && !isVersionFile(file)));
}

/** Outside a repository, the folders above belong to something else. */
export function ownFolders(folder: string): string[] {
  return repositoryTop(folder) === undefined ? [folder] : foldersInRepository(folder);
}

function entriesOf(folder: string): { files: string[]; folders: string[] } {
  const entries = listIfReadable(folder).sort((a, b) => compareText(a.name, b.name));
  const named = (areFolders: boolean): string[] =>
    entries.filter((entry) => entry.isDirectory() === areFolders).map(({ name }) => path.join(folder, name));
  return { files: named(false), folders: named(true) };
}

function readFiles(files: string[]): BuildFacts {
  const facts: BuildFacts = { names: [], followNightlies: false };
  for (const file of files.slice(0, MOST_FILES)) {
    const text = unless(isUnusable, () =>
      (stat(file)?.size ?? 0) > LARGEST_FILE ? undefined : readSmallText(file))?.text ?? "";
    const [only, second] = FILE_OF_ITS_OWN.test(path.basename(file)) ? versionLines(text) : [];
    const spec = second ? undefined : tryParseVersion(only?.text ?? "");
    const isItsOwn = only && spec && spec.kind !== "linked" && isExact(spec);
    const named = isItsOwn ? [only] : findCompilerNames(text).filter(({ isProse }) => !isProse);
    facts.names.push(...named.map(({ text, line }) => ({ file, line, text })));
    facts.followNightlies ||= usesNightlies(text);
  }
  return facts;
}
