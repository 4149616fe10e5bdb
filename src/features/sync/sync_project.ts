import type { Context } from "../../core/cache/context.ts";
import { type Synced, syncWorkspace } from "../../core/provision/sync.ts";
import { validVariableRequest, variableRequest } from "../../core/workspace/compiler_request.ts";
import { warnOfClosedFolders } from "../../core/workspace/roots.ts";
import { loadWorkspace } from "../../core/workspace/workspace.ts";

/** `rocup sync`. ROCUP_VERSION takes the place of every pin, as it does for `roc`. */
export function syncProject(context: Context, place: string | undefined, { packagesOnly = false }): Promise<Synced> {
  const override = packagesOnly ? validVariableRequest(context) : variableRequest(context);
  const workspace = loadWorkspace(context, { place, override });
  warnOfClosedFolders(context.log, workspace);
  return syncWorkspace(context, workspace, { packagesOnly });
}
