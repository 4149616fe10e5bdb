import { distance } from "fastest-levenshtein";

/** The candidates that are the fewest edits away from what was typed; earlier ones win a tie. */
export function nearest(typed: string, candidates: string[], most: number): string[] {
  const wanted = typed.toLowerCase().slice(0, 100);
  return [...new Set(candidates)]
    .map((candidate) => ({ candidate, edits: distance(wanted, candidate.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** The one candidate that what was typed could be a slip or a shortening of. With none that close, there is no guess. */
export function likelyMeant(typed: string, candidates: string[]): string | undefined {
  const wanted = typed.toLowerCase().slice(0, 100);
  const letters = (word: string): string => [...word].sort().join("");
  return nearest(wanted, candidates, Infinity).find((candidate) => {
    const word = candidate.toLowerCase();
    const edits = distance(wanted, word);
    // Two swapped letters count as two edits.
    const isSlip = edits <= Math.min(wanted.length / 4, 3) || (edits === 2 && letters(wanted) === letters(word));
    return isSlip || (wanted.length >= 3 && word.startsWith(wanted));
  });
}
