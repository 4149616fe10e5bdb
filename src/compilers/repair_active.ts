import { explain } from "../base/errors.ts";
import type { Context } from "../cache/context.ts";
import { exists } from "../host/files/read.ts";
import { activeCompiler, activeName, linkedTree } from "./installed.ts";

/** An active compiler with no receipt is still the user's choice, and must not pass for none. It never fails. */
export async function repairUnreadableActive(context: Context): Promise<void> {
  const name = activeName(context);
  const tree = name === undefined ? undefined : linkedTree(context, name);
  if (name === undefined || tree === undefined || activeCompiler(context) || !exists(tree)) return;
  context.log.note(`Repairing the active compiler, ${name}: its receipt is missing`);
  const { downloadAgain } = await import("./repair.ts");
  await downloadAgain(context, { name }).catch((error) => {
    const failure = explain(error);
    context.log.warn(`cannot repair ${name}: ${failure.message}`, failure);
  });
}
