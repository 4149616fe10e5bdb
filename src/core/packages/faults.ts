/** The compiler's objections to a graph: finding them for the roots on this disk, and putting them into words. */
import type { Advice } from "../../system/base/errors.ts";
import { MiB } from "../../system/base/limits.ts";
import { sum } from "../../system/base/units.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { lstat } from "../../system/host/files/read.ts";
import type { Host } from "../../system/host/host.ts";
import { commonFolder, isInside, listFiles, path, shortPath, slashPath } from "../../system/host/paths.ts";
import { measure } from "../cache/measure.ts";
import { MAIN_FILE } from "../headers/read_header.ts";
import { PLATFORMS_IN_PACKAGES_SINCE } from "../releases/roc_history.ts";
import { parseReleaseAddress } from "./github_address.ts";
import { describeSource, type Edge, type Node } from "./graph.ts";
import { readPackageReceipt } from "./places.ts";
import { chainTo, type Step } from "./rounds.ts";
import { bundleName, type PackageUrl } from "./url.ts";
import { type Fault, isConflict, isHigher, judgeGraph, type Rules, type Verdict } from "./verdict.ts";
import { whyCompilerRefuses } from "./versions.ts";

/** A reason why the compiler will reject a root. */
export interface Rejection extends Required<Advice> {
  /** The root. */
  file: string;
  /** `conflict` is a clash of versions or platforms. */
  kind: "conflict" | "size" | "invalid";
  message: string;
}

/** The rules of the compiler that a root is built with. Undefined if that one does not resolve versions. */
export type RulesFinder = (file: string) => Rules | undefined;

const sizes = new WeakMap<Node, number>();

/** `judgeGraph`, with each package's size taken from its receipt, or measured if it has none. */
export function judgeRoot(root: Node, rules: Rules | undefined): Verdict {
  return rules ? judgeGraph(root, rules, sizeOf) : { faults: [], unread: [] };
}

function sizeOf(node: Node): number {
  const folder = node.source?.within?.folder ?? "";
  const measured = (): number =>
    // The compiler leaves the archive in a package that it downloaded, and does not count it.
    measure([{ path: folder, isFolder: true }]).bytes -
    (lstat(path.join(folder, `${node.url?.hash}.tar.zst`))?.size ?? 0);
  if (!sizes.has(node)) {
    const files = readPackageReceipt(path.dirname(folder))?.files;
    sizes.set(node, files ? sum(files.map(({ size }) => size)) : measured());
  }
  return sizes.get(node) ?? 0;
}

/** `OWNER/REPO TAG` for a GitHub release, another address with the start of its hash, or a file's path. */
export function nodeLabel(host: Host, { url, source }: Node): string {
  if (url) return packageLabel(host, url);
  return source?.within ? describeSource(source) : shortPath(host, source?.file ?? "");
}

export function packageLabel(host: Host, url: PackageUrl): string {
  const { address, hash } = url;
  const release = parseReleaseAddress(address, host.settings.values["github-api"]);
  if (release) return [release.repository, release.tag, bundleName(url)].filter(Boolean).join(" ");
  return `${address.slice(address.indexOf("://") + 3, address.lastIndexOf(hash))}${hash.slice(0, 8)}…`;
}

export function describeFault(host: Host, file: string, fault: Fault): Rejection {
  const label = ({ to, source }: Edge): string => to ? nodeLabel(host, to) : source;
  function chain(last: Step): string {
    // A package on the way is shown at the version that is used, which may be higher than the one that was named.
    const steps = chainTo(last);
    const names = steps.map(({ edge }, at) =>
      `${edge.name}: ${steps[at + 1] ? nodeLabel(host, steps[at + 1]?.from as Node) : label(edge)}`
    );
    return names.join(" → ");
  }
  const { kind, step, rival } = fault;
  const { message, hints } = wordsFor(host, file, fault, label);
  return {
    file,
    kind: isConflict(fault) ? "conflict" : kind.endsWith("size") ? "size" : "invalid",
    message,
    details: [...rival ? [rival] : [], step].map(chain),
    hints,
  };
}

function wordsFor(
  host: Host,
  file: string,
  { kind, step, rival = step, target, bytes = 0, maxBytes = 0 }: Fault,
  label: (edge: Edge) => string,
): { message: string; hints: string[] } {
  const owner = ({ from, before }: Step): string => before ? nodeLabel(host, from) : "its header";
  const named = label(step.edge);
  const subject = target ? nodeLabel(host, target) : named;
  const upgrade = (each: Step): string => upgradeCommand(host, file, each);
  const say = (message: string, ...hints: string[]): { message: string; hints: string[] } => ({ message, hints });
  const mib = (size: number): number => Math.ceil(size / MiB);
  const clash = `${owner(rival)} names ${label(rival.edge)}, but ${owner(step)} ${
    step.before ? "needs" : "names"
  } ${named}`;
  const isOwn = ({ from }: Step): boolean => !from.source?.within;
  const fixEntry = (advice: string): string =>
    isOwn(step) ? advice : `take another release of the package that names it, or tell its publisher: ${upgrade(step)}`;
  switch (kind) {
    case "versions":
      return say(`version conflict: ${clash}`, `an app's versions are exact, so raise it: ${upgrade(rival)}`);
    case "platforms": {
      const message = `platform conflict: ${clash}`;
      if (isOwn(rival) && isHigher(step, rival)) {
        return say(message, `there can be only one, so raise it: ${upgrade(rival)}`);
      }
      const [own, other] = isOwn(step) ? [step, rival] : [rival, step];
      return say(
        message,
        `there can be only one; to look for releases that agree: ${upgrade(other)}${
          isOwn(own) ? ` ${own.edge.name}` : ""
        } --latest`,
        ...isOwn(own)
          ? [
            `or set \`${own.edge.name}\` in ${nodeLabel(host, own.from)} to ${
              other.edge.to?.url?.text ?? label(other.edge)
            }`,
          ]
          : [],
      );
    }
    case "contents":
      return say(
        `conflict: ${named} is named with two different hashes`,
        `a release must never change, so ask its publisher which is right; or move past it: ${upgrade(rival)}`,
      );
    case "unsettled":
      return say(
        `version conflict: the choice of a version for ${subject} never settles`,
        "name its highest version in the header yourself: rocup add URL",
      );
    case "cycle":
      return say(
        `its packages depend on each other in a circle, through ${subject}`,
        fixEntry("take one of those entries out"),
      );
    case "package size":
      return say(
        `${subject} unpacks to ${mib(bytes)} MiB, past the limit of ${mib(maxBytes)} MiB for a package`,
        `give the compiler --max-package-mb=${mib(bytes) + 1}`,
      );
    case "tree size":
      return say(
        `${named} brings ${mib(bytes)} MiB in all, past the limit of ${mib(maxBytes)} MiB for one dependency`,
        `give the compiler --max-transitive-mb=${mib(bytes)}`,
      );
    case "wrong kind":
      if (target?.kind === "app") {
        return say(`${subject} is an app, which nothing can depend on`, fixEntry("name a package instead"));
      }
      return step.edge.isPlatform
        ? say(`${subject} is named as a platform, but is not one`, fixEntry("take the `platform` keyword out"))
        : say(`${subject} is a platform, but is named as a package`, fixEntry("write `platform` before its address"));
    case "platform in package":
      return say(
        `${owner(step)} names a platform, which this compiler allows only in an app`,
        `nightlies from ${PLATFORMS_IN_PACKAGES_SINCE} allow it: rocup upgrade roc`,
      );
    case "folder":
      return say(
        `\`${step.edge.source}\` is a folder, and a dependency must be a file`,
        fixEntry(`write ${slashPath.join(step.edge.source, MAIN_FILE)}`),
      );
    case "address":
      return say(
        `the address of ${named} is not valid: ${step.edge.to?.url && whyCompilerRefuses(step.edge.to.url)}`,
        fixEntry("use an address with one version, above 0.0.0"),
      );
    case "no main":
      return say(
        `${subject} has no ${MAIN_FILE} at its top`,
        `its publisher must run \`roc bundle\` in the folder of that file; to try a newer release: ${upgrade(step)}`,
      );
    case "broken": {
      const problem = target?.problem ?? step.edge.problem;
      const place = target?.problem ? "" : `${nodeLabel(host, step.from)}:${step.edge.line}: `;
      return say(place + (problem?.message ?? `${named} cannot be read`), ...problem?.hints ?? []);
    }
  }
}

/** The command that upgrades the last of the user's own entries on the way to a step. */
function upgradeCommand({ cwd }: Host, file: string, step: Step): string {
  const own = chainTo(step).findLast(({ from }) => !from.source?.within) ?? step;
  const holder = own.from.source?.file ?? file;
  const top = commonFolder([file, holder]);
  const isHere = isInside(file, cwd) && isInside(holder, cwd);
  const upgrade = commandHint`rocup upgrade ${own.edge.name}`;
  return isHere ? upgrade : commandHint`cd ${top} && ` + upgrade;
}

/** One warning for each fault, however many roots share it. */
export function warnOfRejections(host: Host, rejections: Rejection[]): void {
  for (const same of Map.groupBy(rejections, ({ message, details }) => [message, ...details].join("\n")).values()) {
    const [first] = same;
    if (first) {
      host.log.warn(
        `the compiler will reject ${listFiles(host, same.map(({ file }) => file))}: ${first.message}`,
        first,
      );
    }
  }
}
