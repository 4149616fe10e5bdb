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
