/**
 * Which of the two compilers a project is written for. Its files vote, since a stray one of the other kind is common.
 */
import { isUnreadable, unless } from "../../../system/base/expected_errors.ts";
import { KiB } from "../../../system/base/limits.ts";
import { decodeText } from "../../../system/base/text.ts";
import { readStart } from "../../../system/host/files/read_parts.ts";
import { path } from "../../../system/host/paths.ts";
import type { Header } from "../../headers/header.ts";
import { type Generation, readSyntax, type Syntax } from "../../headers/syntax.ts";
import { isUrl } from "../../packages/url.ts";
import { type Identity, isAlpha } from "../../releases/identity.ts";
import type { VersionSpec } from "../../releases/version.ts";
import { hasHeader, type ProjectFiles } from "../roots.ts";

export function generationOf(compiler: VersionSpec | Identity): Generation {
  return "name" in compiler && isAlpha(compiler.name) ? "old" : "current";
}

export interface ProjectSyntax extends Syntax {
  /** Completes "are for the old compiler". */
  basis: "its packages" | "its files";
}

/** This many of each kind of file, and this much of each, say enough. */
const MOST_FILES = 60;
const MOST_BYTES = 8 * KiB;
/** Fewer votes than this share of the roots are strays. */
const QUORUM = 0.1;

export function projectSyntax(files: Pick<ProjectFiles, "roots" | "modules">): ProjectSyntax {
  const roots = new Map(files.roots.filter(hasHeader).map(({ file, header }) => [file, header]));
  // For an app with no header, as for a module, only the syntax shows which generation it is for.
  const modules = [...files.modules, ...files.roots.filter((root) => !hasHeader(root)).map(({ file }) => file)].sort();
  const byPackages = new Map([...roots].map(([file, header]) => [file, generationOfHeader(header)]));
  const undecided = [...roots.keys()].filter((file) => !byPackages.get(file));
  const read = new Map([...sample(undecided), ...sample(modules)].map((file) => [file, syntaxOf(file)]));
  const own = (file: string): Generation | undefined => {
    if (!byPackages.get(file) && !read.has(file)) read.set(file, syntaxOf(file));
    return byPackages.get(file) ?? read.get(file)?.generation;
  };
  // An app may show nothing itself, and name by path a platform that does.
  const inherited = (file: string): Generation | undefined =>
    majority(
      (roots.get(file)?.dependencies ?? []).map(({ source }) => path.resolve(path.dirname(file), source)).filter((
        each,
      ) => roots.has(each)).map(own),
    );
  const weighted = (files: string[], vote: (file: string) => Generation | undefined): (Generation | undefined)[] =>
    sample(files).flatMap((file) => Array(Math.ceil(files.length / MOST_FILES)).fill(vote(file)));
  const votes = [
    ...byPackages.values(),
    ...weighted(undecided, (file) => own(file) ?? inherited(file)),
    ...weighted(modules, own),
  ].filter(Boolean);
  const generation = votes.length >= QUORUM * roots.size ? majority(votes) : undefined;
  const basis = generation && majority([...byPackages.values()]) === generation ? "its packages" : "its files";
  if (generation !== "old") return { generation, basis };
  const sampled = [...sample([...roots.keys()]), ...sample(modules)];
  return {
    generation,
    basis,
    isBefore2025: majority(sampled.map((file) => (read.get(file) ?? syntaxOf(file)).isBefore2025)),
  };
}

export function generationOfHeader({ oldForm, dependencies }: Header): Generation | undefined {
  const urls = dependencies.map(({ source }) => source).filter(isUrl);
  return oldForm ? "old" : majority(urls.map((url) => /\.tar(\.br|\.gz)?(#.*)?$/.test(url) ? "old" : "current"));
}

function syntaxOf(file: string): Syntax {
  const start = unless(isUnreadable, () => readStart(file, MOST_BYTES));
  return start ? readSyntax(decodeText(start).text) : {};
}

/** Spread evenly, so that no one folder speaks for the project. */
function sample(files: string[]): string[] {
  return files.filter((_, at) => at % Math.ceil(files.length / MOST_FILES) === 0);
}

/** Of two values. Undefined for a tie. */
function majority<T>(votes: (T | undefined)[]): T | undefined {
  const [first, second] = [...Map.groupBy(votes.filter((vote) => vote !== undefined), (vote) => vote).values()]
    .sort((a, b) => b.length - a.length);
  return first?.length === second?.length ? undefined : first?.[0];
}
