/** Asking gc and the tracker what they know. */
import { DatabaseSync } from "node:sqlite";
import { until } from "./until.ts";

const names = (entries) => entries.map(({ name }) => name).sort();

/** The names of what `cache gc` removes with these flags. */
export const collect = async (world, flags, options?) =>
  names((await world.json(`cache gc ${flags}`.trim(), options)).removed);

/** `cache list`, by name. */
export const listed = async (world, options?) =>
  Object.fromEntries((await world.json("cache list", options)).map((entry) => [entry.name, entry]));

export function query(world, sql) {
  const database = new DatabaseSync(world.inCache(".rocup/tracker.db"));
  try {
    database.exec("PRAGMA busy_timeout = 5000");
    return database.prepare(sql).all().map((row) => ({ ...row }));
  } finally {
    database.close();
  }
}

/** Starts a fetch that holds the cache until `release` is called. */
export async function holdCache(world) {
  const slow = world.server.package("Slow");
  const released = Promise.withResolvers();
  world.server.intercept = (request) => request.url.includes(slow.hash) && released.promise;
  const { done } = world.begin(`fetch ${slow.url}`, { env: { ROCUP_CACHE_AUTO_CLEAN_FREQUENCY: "never" } });
  await until(() => world.server.requests.some(({ path }) => path.includes(slow.hash)));
  function release() {
    released.resolve();
    return done;
  }
  return { ...slow, release };
}
