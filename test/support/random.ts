/** Tests use one seed, so that they never flake. `deno task fuzz` and `deno task soak` choose another each time. */
export const SEED = Number(process.env.ROCUP_TEST_SEED ?? 20260822);

/** A linear congruential generator of whole numbers below a bound. */
export function seeded(seed: number): (bound: number) => number {
  let state = seed >>> 0;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor(state / 2 ** 32 * bound);
  };
}
