/**
 * `rocup upgrade --replace NAME@OLD..NEW`: updates the stale references that an upgrade left in other files.
 *
 * `upgrade` and `pin` print this command. Once they have run, the headers no longer say what the old version was, so
 * the command names both versions. It needs no record and no network, and so works in another clone too.
 */
import type { Context } from "../../core/cache/context.ts";
import { findInstalled } from "../../core/compilers/installed.ts";
import { editProject, refuseIfBusy } from "../../core/edit/editor.ts";
import {
  COMPILER_NAME,
  findMentions,
  type Mention,
  mentionChanges,
  type ReplacedUrl,
} from "../../core/edit/mentions.ts";
import { identifyTag, type Identity } from "../../core/releases/identity.ts";
import { isExact, parseVersion } from "../../core/releases/version.ts";
import { pinMeans } from "../../core/workspace/compiler_request.ts";
import { projectPins } from "../../core/workspace/pins.ts";
import { loadWorkspace, type Workspace } from "../../core/workspace/workspace.ts";
import { failedTo, RocupError, UsageError } from "../../system/base/errors.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { isTagOf } from "./find_bundle.ts";
import { describeUrl } from "./moves.ts";
import { namesOf, packageUses } from "./outdated_packages.ts";

interface Replacement {
  text: string;
  name: string;
  from: string;
  to: string;
}

/**
 * A package's URL ends with its hash and extension, whatever text follows. The pattern is a lookahead, so that it also
 * finds a URL that is part of a longer one, such as a proxy's.
 */
const PACKAGE_URL = /(?=(https?:\/\/[^\s"'`<>]{1,500}?[\w-]{40,60}(?:\.tar(?:\.zst|\.br|\.gz)?|(?![\w/-]))))/g;

export async function replaceReferences(
  context: Context,
  texts: string[],
  { dryRun = false } = {},
): Promise<Mention[]> {
  const replacements = texts.map(parseReplacement);
  try {
    refuseIfBusy(context, context.cwd);
    const workspace = loadWorkspace(context, { refusesHome: true });
    const ofCompiler = replacements.filter(({ name }) => name === COMPILER_NAME);
    const ofPackages = replacements.filter(({ name }) => name !== COMPILER_NAME);
    const replaced = {
      pins: ofCompiler,
      compiler: newCompiler(context, workspace, ofCompiler),
      packagesIn: packageFinder(context, workspace, ofPackages),
    };
    const mentions = findMentions(context, workspace, replaced, { everywhere: true });
    const edit = { folder: workspace.folder, command: "rocup upgrade" };
    if (!dryRun) await editProject(context, edit, mentionChanges(mentions));
    return mentions;
  } catch (error) {
    throw failedTo("update the other files", error);
  }
}

function parseReplacement(text: string): Replacement {
  // No version holds two dots in a row, because git does not allow that in a tag.
  const [, name, from, to] = /^([^@]+)@(.+?)\.\.(.+)$/.exec(text) ?? [];
  if (name && from && to) return { text, name: name.toLowerCase(), from, to };
  throw new UsageError(`--replace takes NAME@OLD..NEW, and not \`${text}\``, {
    hints: ["for example: rocup upgrade --replace roc@0.1.0..0.2.0"],
  });
}

function newCompiler(context: Context, workspace: Workspace, replacements: Replacement[]): Identity | undefined {
  const [first] = replacements;
  if (!first) return undefined;
  if (replacements.some(({ to }) => to !== first.to)) {
    throw new UsageError("--replace takes only one new compiler", { hints: ["run the command once for each"] });
  }
  // This throws for an old version that is mistyped, which would otherwise just match nothing.
  for (const { from } of replacements) parseVersion(from);
  const spec = parseVersion(first.to);
  if (!isExact(spec)) {
    throw new UsageError(`--replace needs the new compiler's exact version, and not \`${first.to}\``, {
      hints: ["to see the project's pins: rocup pin --check"],
    });
  }
  const compiler = identifyTag(first.to, "", false) ?? findInstalled(context, spec);
  if (compiler && projectPins(workspace).pins.some((pin) => pinMeans(context, pin, compiler))) return compiler;
  throw notInUse(first);
}

/** Returns a function that finds the URLs of the old versions in a text, and pairs each with the project's new URL. */
function packageFinder(
  context: Context,
  workspace: Workspace,
  replacements: Replacement[],
): (text: string) => ReplacedUrl[] {
  const uses = packageUses(context, workspace);
  const targets = replacements.flatMap((replacement) => {
    const inUse = uses.filter((use) => namesOf(use).includes(replacement.name))
      .map(({ source }) => ({ ...describeUrl(context, source), source }))
      .filter(({ version }) => isTagOf(replacement.to, version));
    if (inUse.length === 0) throw notInUse(replacement);
    return inUse.map((each) => ({ ...each, replacement }));
  });
  return (text) =>
    [...targets.length > 0 ? text.matchAll(PACKAGE_URL) : []].flatMap(([, from = ""]) => {
      const old = describeUrl(context, from);
      const target = targets.find(({ identity, version, replacement }) =>
        identity === old.identity && version !== old.version && isTagOf(replacement.from, old.version)
      );
      return target ? [{ from, to: target.source, replacement: target.replacement.text }] : [];
    });
}

function notInUse({ name, to }: Replacement): RocupError {
  return new RocupError(`the project does not use ${name} ${to}`, {
    hints: [commandHint`to move to it, and update the other files too: rocup upgrade ${`${name}@${to}`} --everywhere`],
  });
}
