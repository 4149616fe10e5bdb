import path from "node:path";
import { ROOT } from "../../scripts/tools.ts";

/** The commits that were released, oldest first. Two call themselves 0.1.0, so a version would not tell them apart. */
export const RELEASES = ["5011d74", "032d8eb", "7c2e75f"];

export const fixtureOf = (release: string, name: string) => path.join(ROOT, "test/fixtures", release, name);
