import type { EntryKind } from "../../core/cache/layout.ts";

export interface Damage {
  kind: EntryKind;
  name: string;
  label: string;
  path: string;
  /** One line for each file that differs. */
  problems: string[];
  /** The user's symlinks behind which files differ. A package that has any is not repaired. */
  symlinks: string[];
  repaired: boolean;
}

/** What is wrong with an entry, if anything, and the way to repair it. */
export type Inspection = Omit<Damage, "repaired"> & { repair(): Promise<unknown> };
