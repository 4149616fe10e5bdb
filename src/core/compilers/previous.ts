/** Works out which compiler `rocup use -` returns to. gc uses this too, so that it does not delete that compiler. */
import type { Context } from "../cache/context.ts";
import { rank } from "../releases/identity.ts";
import { channelSpec } from "../releases/version.ts";
import { type Choice, readChoices } from "./active.ts";
import type { Compiler } from "./installed.ts";

/**
 * Returning to a channel means its newest installed compiler, because the one that the user left may be the broken one
 * that made them leave. There are two exceptions, in which the user wants to get away from the active compiler: it
 * follows the same channel, so this undoes an update; or it is itself the channel's newest.
 */
export function previousChoice(context: Context, installed: Compiler[]): Choice | undefined {
  const { current, previous } = readChoices(context);
  if (!previous?.channel || previous.channel === current?.channel) return previous;
  const [newest] = rank(channelSpec(previous.channel), installed);
  return newest && newest.name !== current?.name ? { ...previous, name: newest.name } : previous;
}
