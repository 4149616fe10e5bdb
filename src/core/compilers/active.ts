/** Which compiler is active, and which channel it follows. Callers hold the cache lock. */
import { RocupError } from "../../system/base/errors.ts";
import { isRecord } from "../../system/base/json.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { writeAtomically } from "../../system/host/files/atomic.ts";
import { writeLink } from "../../system/host/files/links.ts";
import { exists, lstat, readJson } from "../../system/host/files/read.ts";
import { remove } from "../../system/host/files/write.ts";
import type { Context } from "../cache/context.ts";
import { whileSwitching } from "../cache/locks.ts";
import { syncBinFolder } from "../launcher/bin_folder.ts";
import { channelOf, compareInChannel, isAlpha, isSafeBuild } from "../releases/identity.ts";
import { type Channel, tryParseVersion } from "../releases/version.ts";
import { warnIfUnusable } from "./health.ts";
import {
  activeName,
  asStored,
  type Compiler,
  compilerKey,
  isGone,
  listInstalled,
  readCompiler,
  readStoredActive,
} from "./installed.ts";
import { tellOfToolsLeftBehind } from "./installed_tools.ts";
import { repairInPlace } from "./repair.ts";

export interface Choice {
  name: string;
  /** Set when the compiler was chosen as `nightly` or `stable`. */
  channel?: Channel;
}

/** The link says which compiler is active. The file adds its channel, and the compiler before it. */
export function readChoices(context: Context): { current?: Choice; previous?: Choice } {
  const name = activeName(context);
  const stored = readJson(context.layout.choiceFile);
  const history = (Array.isArray(stored) ? stored : []).filter(isChoice);
  return {
    current: name === undefined ? undefined : history.find((choice) => choice.name === name) ?? { name },
    previous: history.find((choice) => choice.name !== name),
  };
}

function isChoice(value: unknown): value is Choice {
  return isRecord(value) && typeof value.name === "string" &&
    [undefined, "nightly", "stable"].includes(value.channel as string);
}

export function activate(context: Context, compiler: Compiler, channel?: Channel): Promise<void> {
  return whileSwitching(context, () => switchTo(context, compiler, channel));
}

/**
 * After an install: the first compiler becomes active, and a channel that is being followed moves forward.
 * An active compiler that has only lost its receipt is still the user's choice. Returns whether `compiler` is now active.
 */
export function activateIfDue(context: Context, compiler: Compiler, channel?: Channel): Promise<boolean> {
  return whileSwitching(context, () => {
    const { name, tree, receipt } = readStoredActive(context) ?? {};
    const followed = readChoices(context).current?.channel;
    const movesChannel = channel && channel === followed && (!receipt || compareInChannel(compiler, receipt) > 0);
    if (name === compiler.name) switchTo(context, compiler, followed);
    else if (tree === undefined || !exists(tree) || movesChannel) switchTo(context, compiler, channel);
    else {
      syncBinFolder(context, { folder: tree });
      return false;
    }
    return true;
  });
}

/** Activates the best compiler that is not `leaving`, preferring a usable one. If none is left, none is active. */
export async function activateReplacement(context: Context, leaving: string[]): Promise<Compiler | undefined> {
  const staying = listInstalled(context)
    .filter((compiler) => !leaving.includes(compiler.name) && !isGone(compiler) && !isSafeBuild(compiler));
  const ranked = rankReplacements(activeName(context) ?? "", staying);
  const replacement = await firstUsable(context, ranked) ?? ranked[0];
  const channel = readChoices(context).current?.channel;
  if (replacement) {
    switchTo(context, replacement, channelOf(replacement) === channel ? channel : undefined);
    await warnIfUnusable(context, replacement, commandHint`rocup use ${replacement.name}`);
  } else {
    remove(context.layout.activeLink);
    syncBinFolder(context, undefined);
  }
  return replacement;
}

type Kind = "nightly" | "stable" | "prerelease" | "alpha";

/**
 * Classifies a compiler by its name in the cache. The receipt cannot be used, because the compiler may be gone from the
 * disk.
 */
function kindOf(name: string): Kind | undefined {
  const spec = tryParseVersion(name);
  if (spec?.kind !== "release") return spec?.kind === "commit" ? "nightly" : undefined;
  if (isAlpha(spec.name)) return "alpha";
  return spec.name.includes("-") ? "prerelease" : "stable";
}

/**
 * Puts the compilers of the same kind as the old one first, newest first. The others follow in the order given.
 * A compiler that was only tried comes last within its kind, since it may be the one that failed the trial.
 */
function rankReplacements(oldName: string, compilers: Compiler[]): Compiler[] {
  const kind = kindOf(oldName);
  const wasTried = ({ installReason }: Compiler): number => Number(installReason === "trial");
  const sameKind = compilers.filter(({ name }) => kind !== undefined && kindOf(name) === kind)
    .sort((a, b) => wasTried(a) - wasTried(b) || compareInChannel(b, a));
  return [...new Set([...sameKind, ...compilers])];
}

async function firstUsable(context: Context, compilers: Compiler[]): Promise<Compiler | undefined> {
  for (const compiler of compilers) {
    if ((await repairInPlace(context, asStored(compiler))).length === 0) return compiler;
  }
  return undefined;
}

function switchTo(context: Context, compiler: Compiler, channel: Channel | undefined): void {
  const { activeLink, choiceFile } = context.layout;
  const { current, previous } = readChoices(context);
  if (!current && lstat(activeLink)) {
    throw new RocupError(`cannot switch compilers: ${activeLink} is not a link that rocup made`, {
      hints: ["move it away, and try again"],
    });
  }
  if (current?.name !== compiler.name || current.channel !== channel) {
    // Both choices are written before the link moves, so a kill between the two steps loses neither channel.
    const history = [{ name: compiler.name, channel }, current?.name === compiler.name ? previous : current];
    writeAtomically(choiceFile, JSON.stringify(history.filter(Boolean)));
    writeLink(context, activeLink, compiler.name);
    const from = current && readCompiler(context, current.name);
    if (from) tellOfToolsLeftBehind(context, { from, to: compiler });
  }
  syncBinFolder(context, compiler);
  context.usage.entries.add(compilerKey(compiler));
}
