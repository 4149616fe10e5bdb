/** Projects for compilers that are stand-ins with verdicts. */
import { dayOf } from "./server.ts";
import { judgingMembers } from "./stand_in.ts";

export function publishJudges(world, tags: string[]) {
  for (const tag of tags) publishJudge(world, tag);
}

/** A nightly is published on the day in its tag, and a release on `releaseDay`. */
export function publishJudge(world, tag: string, releaseDay = `2025-0${tag.includes("3") ? 2 : 8}-26`) {
  const isNightly = tag.startsWith("nightly");
  const publishedAt = isNightly ? undefined : `${releaseDay}T00:00:00Z`;
  world.server.release(tag, { members: judgingMembers(tag, isNightly ? dayOf(tag) : "0"), publishedAt });
}

/** Writes an app, and what the stand-in does when it checks or tests it. */
export function judged(world, name: string, { check = "", test = "", entries = {} } = {}): string {
  world.app(entries, name);
  return world.write(name, `${world.read(name)}# check: ${check}\n# test: ${test}\n`);
}
