import assert from "node:assert/strict";

/** Waits for a condition. The deadline is only there to turn a hang into a failure. */
export async function until(condition: () => unknown, describe = () => String(condition)) {
  const deadline = Date.now() + 60_000;
  while (!await condition()) {
    if (Date.now() > deadline) assert.fail(`gave up waiting for ${describe()}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
