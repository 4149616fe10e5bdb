/**
 * Rewrites what the compiler printed in a scratch copy, so that it reads as if the compiler had run on the user's
 * files.
 */
import { ancestors, path } from "../../system/host/paths.ts";

/** The current compiler breaks a longer line of prose at this column, even inside a path. */
const REPORT_WIDTH = 80;

/**
 * @param pathOf Gives the path in the copy for a path of the user's.
 * @param originals Some of the user's paths, including one on each drive that was copied from.
 */
export function pathRestorer(pathOf: (original: string) => string, originals: string[]): (output: string) => string {
  const tops = new Set([...new Set(originals.map(path.dirname))].map((folder) => ancestors(folder).at(-1) ?? folder));
  const restorers = [...tops].map((top) => {
    const prefix = path.join(pathOf(top), path.sep);
    const wrappedPrefix = prefix.split("").map((character) =>
      character === " " ? "[ \\n]" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`
    ).join("\\n?");
    const wrappedRest = `(?:.*\\n(?<=^.{${REPORT_WIDTH}}\\n))*.*`;
    const pattern = new RegExp(`${wrappedPrefix}(${wrappedRest})`, "gm");
    return (output: string): string =>
      output.replace(pattern, (_, rest: string) => top + rest.replaceAll("\n", "").replaceAll(prefix, top));
  });
  return (output) => padHeadings(restorers.reduce((text, restore) => restore(text), output));
}

/** The compiler pads each heading to the full width with a rule. The copy's long path left no room for that rule. */
function padHeadings(output: string): string {
  return output.replace(
    /^(── [^─\n]+─)( [^─\n]+)$/gm,
    (heading, title, place) => title + "─".repeat(Math.max(REPORT_WIDTH - heading.length, 0)) + place,
  );
}
