import { activeName, findInstalled } from "../../core/compilers/installed.ts";
import { isPublishedVersion, parseVersion } from "../../core/releases/version.ts";
import { checkPins, recursiveArguments } from "../../features/pin/check_pins.ts";
import { MAX_DOWNLOADS } from "../../features/pin/fit_search.ts";
import { pinCompiler, type Pinned } from "../../features/pin/pin.ts";
import { SEARCH_FURTHER, searchAndPin } from "../../features/pin/pin_search.ts";
import { isAutoMode } from "../../features/run/what_roc_runs.ts";
import { RocupError, UsageError } from "../../system/base/errors.ts";
import { count } from "../../system/base/units.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { exists } from "../../system/host/files/read.ts";
import { listFiles, path, shortPath } from "../../system/host/paths.ts";
import type { Call, Command, Display } from "../command.ts";
import { EXCLUDE_OPTION } from "../roots_command.ts";
import { EVERYWHERE_OPTION, mentionJson, showMentions } from "../show/mentions.ts";
import { describePins, withShortPaths } from "../show/project.ts";
import { styled } from "../style.ts";
import { TIMEOUT_FLAG, timeoutValue } from "../values.ts";

type Options = {
  recursive: boolean;
  check: boolean;
  everywhere: boolean;
  search: boolean;
  exclude: string[];
  timeout: string;
};

export const command: Command<Options> = {
  summary: "Write a compiler's exact version into the project",
  about: "With no version: the one that `rocup sync` chooses. It goes into the header's `roc:` entry, and into a " +
    ".roc-version where the folder has one or needs one. --search tries compilers until it has the newest with which every root checks, or the command after `--` passes.",
  args: [["[version]", "versions"], ["[file|folder]"]],
  afterDashes: "command",
  options: [
    { flags: "-r, --recursive", help: "move every pin that the project has, all or nothing, and add none" },
    EVERYWHERE_OPTION,
    { flags: "--check", help: "list the pins that disagree, and exit 1 if there are any" },
    { flags: "--search", help: `find the newest compiler that fits, with at most ${MAX_DOWNLOADS} downloads` },
    EXCLUDE_OPTION,
    { flags: TIMEOUT_FLAG, help: "in a search, a run that takes longer has failed" },
  ],
  examples: [
    ["rocup pin", "write down the project's compiler"],
    ["rocup pin --search", "find one that it works with"],
    ["rocup pin nightly --recursive", "move all pins to the newest nightly"],
    ["rocup pin 0.1.0 examples/hello.roc", "pin one file"],
  ],
  reports: true,
  editsProject: ({ check }) => !check,
  async run(call) {
    const { args, command = [], options } = call;
    if (options.search) return await search(call);
    if (options.exclude ?? options.timeout) {
      throw new UsageError("--exclude and --timeout go with --search", { hints: ["rocup help pin"] });
    }
    // Without a search, `--` only ends the options.
    const words = [...args, ...command];
    if (words.length > 2) {
      throw new UsageError("a command goes with --search", { hints: ["rocup pin --search -- COMMAND"] });
    }
    return await (options.check ? check : pin)({ ...call, args: words });
  },
};

async function search(call: Call<Options>): Promise<void> {
  const { context, args: [place, surplus], command: test, options, out } = call;
  if (options.check || surplus !== undefined || (place !== undefined && !exists(path.resolve(context.cwd, place)))) {
    throw new UsageError("--search finds the version itself, and takes only a folder", {
      hints: ["rocup pin --search [FOLDER] [-- COMMAND]"],
    });
  }
  const found = await searchAndPin(context, { ...options, place, test, timeout: timeoutValue(options.timeout) });
  const { failing, tried, isCutShort, isComplete } = found;
  showPinned(call, found, { failing, tried, complete: isComplete });
  out.tell(() => {
    if (failing.length > 0) {
      out.print(`No compiler that was tried checks every root. ${count(failing.length, "root")} that this one fails:`);
    }
    for (const file of failing) out.print(`  ${shortPath(context, file)}`);
  });
  const why = isCutShort ? SEARCH_FURTHER : "some could not be downloaded";
  if (!isComplete) context.log.note(`note: a better or a newer compiler may exist, since ${why}`);
}

async function pin(call: Call<Options>): Promise<void> {
  const { context, args, options: { recursive, everywhere } } = call;
  const [first = ""] = args;
  const isPlace = args.length === 1 && !isPublishedVersion(first) &&
    exists(path.resolve(context.cwd, first));
  const [wanted, place] = isPlace ? [undefined, first] : args;
  const spec = wanted === undefined ? undefined : parseVersion(wanted);
  showPinned(call, await pinCompiler(context, spec, { place, recursive: recursive || everywhere, everywhere }));
}

function showPinned({ context, out }: Display, pinned: Pinned, moreJson = {}): void {
  const { compiler, folder, files, headerUnfit, reason, leftBehind, mentions } = pinned;
  const { name, version } = compiler;
  out.outcome({ name, version, files, mentions: mentions.map(mentionJson), ...moreJson }, () => {
    const why = reason ? withShortPaths(context, ` (${reason})`) : "";
    out.print(styled("green", "Pinned "), styled("bold", version), ` in ${listFiles(context, files)}${why}`);
    showMentions({ context, out }, mentions, { folder });
  });
  if (headerUnfit) context.log.note(`note: ${headerUnfit}`);
  if (leftBehind.length > 0) {
    context.log.warn(
      `${count(leftBehind.length, "other pin")} in this project still name${
        leftBehind.length > 1 ? "" : "s"
      } another compiler`,
      {
        details: describePins(context, leftBehind),
        hints: [commandHint`to move them all: rocup pin ${version} ${recursiveArguments(context, folder, leftBehind)}`],
      },
    );
  }
  const installed = findInstalled(context, parseVersion(version));
  if (!installed) return context.log.note("note: it is not installed yet. To get it: rocup sync");
  if (!isAutoMode(context) && activeName(context) !== installed.name) {
    context.log.note("note: auto mode is off, so plain roc ignores pins. To obey them: rocup auto on");
  }
}

function check({ context, args, out }: Call<Options>): number {
  if (args.length > 1 || (args[0] !== undefined && !exists(path.resolve(context.cwd, args[0])))) {
    throw new UsageError("--check changes nothing, and takes only a folder", { hints: ["rocup pin --check [FOLDER]"] });
  }
  const { folder, pins, leading, disagreeing, problems } = checkPins(context, args[0]);
  const rows = pins.map((each) => ({
    file: each.file,
    line: each.line,
    version: each.text,
    agrees: !disagreeing.includes(each),
  }));
  out.answer(rows, () => {
    if (!leading) return out.print("The project has no pin");
    if (disagreeing.length === 0) {
      return out.print(`${count(pins.length, "pin")}, all of `, styled("bold", leading.text));
    }
    out.table([leading, ...disagreeing].map(({ file, line, text }) => [`${shortPath(context, file)}:${line}`, text]));
  });
  if (!leading || disagreeing.length === 0) return out.failures(problems);
  const message = `${disagreeing.length} of ${count(pins.length, "pin")} disagree${
    disagreeing.length > 1 ? "" : "s"
  } with ${shortPath(context, leading.file)}`;
  const hints = [commandHint`rocup pin ${leading.text} ${recursiveArguments(context, folder, disagreeing)}`];
  return out.failures([...problems, new RocupError(message, { hints })]);
}
