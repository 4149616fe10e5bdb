/** The upgrades that could be made, each as changes to the project's files. */
import type { EntryChange } from "../headers/edit_entries.ts";
import { parsePin } from "../projects/choose_compiler.ts";
import { movePins } from "../projects/pin.ts";
import type { Identity } from "../releases/identity.ts";
import type { Release } from "../releases/release.ts";
import type { PackageTargets } from "./choose_release.ts";
import type { Outdated } from "./outdated.ts";
import { type CompilerStatus, isAhead } from "./outdated_compiler.ts";
import type { PackageStatus } from "./outdated_packages.ts";

export interface Move {
  kind: "compiler" | "package";
  /** `roc`, or `OWNER/REPO`. */
  name: string;
  from: string;
  to: string;
  changes: EntryChange[];
  /** The compiler's, which has to be installed first. */
  release?: Release;
}

export interface Upgrade extends Move {
  /** A smaller step to try if this one fails: under `--latest`, the compatible release. */
  fallback?: Move;
}

export interface LeftAlone {
  name: string;
  /** Set if only this release was passed over, and a lower one may have been taken. */
  version?: string;
  why: string;
}

export interface Plan {
  upgrades: Upgrade[];
  leftAlone: LeftAlone[];
}

export function planUpgrades({ compiler, behind, notCheckable }: Outdated, { latest = false }): Plan {
  const plan: Plan = {
    upgrades: [],
    leftAlone: notCheckable.map(({ url, why }) => ({ name: url, why: `not checkable: ${why}` })),
  };
  const leave = (name: string, why: string): number => plan.leftAlone.push({ name, why });
  const needsLatest = (name: string, version: string): number =>
    plan.leftAlone.push({ name, version, why: "it is not compatible, and needs --latest" });

  const release = latest ? compiler?.latest : compiler?.compatible;
  if (compiler?.latest && compiler.whyNotMoved) leave("roc", compiler.whyNotMoved);
  else if (compiler && release) plan.upgrades.push(compilerMove(compiler, release));
  else if (compiler?.latest) needsLatest("roc", compiler.latest.version);
  for (const { file, line, text } of release ? compiler?.otherPins ?? [] : []) {
    leave("roc", `${file}:${line} pins another kind of compiler, ${text}`);
  }

  // The versions of one repository move together, since an app must not name a lower one than its packages do.
  for (const statuses of Map.groupBy(behind, ({ repository }) => repository.toLowerCase()).values()) {
    for (const status of statuses) {
      const target = latest ? status.latest : status.compatible;
      if (target && "unclear" in target) leave(status.repository, target.unclear);
      else if (!latest && status.latest && status.latest.tag !== target?.tag) {
        needsLatest(status.repository, status.latest.tag);
      }
    }
    const move = packageMove(statuses, latest ? "latest" : "compatible");
    const compatible = latest ? packageMove(statuses, "compatible") : undefined;
    if (move) plan.upgrades.push({ ...move, fallback: compatible?.to === move.to ? undefined : compatible });
  }
  return plan;
}

/** `installed` is the release as this machine has it: a commit with two tags reports the one that it was built under. */
export function compilerMove(status: CompilerStatus, release: Release, installed: Identity = release): Move {
  const files = status.pins.filter((pin) => isAhead(release, parsePin(pin))).map(({ file }) => file);
  const changes = movePins(files, installed);
  return { kind: "compiler", name: "roc", from: status.current, to: installed.version, changes, release };
}

function packageMove(statuses: PackageStatus[], reach: keyof PackageTargets): Move | undefined {
  const moving = statuses.flatMap((status) => {
    const target = status[reach];
    return target && "url" in target ? [{ ...status, target }] : [];
  });
  const tags = (some: { tag: string }[]): string => [...new Set(some.map(({ tag }) => tag))].join(", ");
  return moving[0] && {
    kind: "package",
    name: moving[0].repository,
    from: tags(moving),
    to: tags(moving.map(({ target }) => target)),
    changes: moving.flatMap(({ url, entries, target }) =>
      entries.map(({ file, name }) => ({ file, name, from: url.text, to: target.url }))
    ),
  };
}

export function changesOf(moves: Move[]): EntryChange[] {
  return moves.flatMap(({ changes }) => changes);
}
