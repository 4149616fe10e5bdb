import { LimitError } from "../../system/base/limits.ts";
import { compareText } from "../../system/base/units.ts";
import type { Context } from "../cache/context.ts";
import { describeFault, judgeRoot, type Rejection, type RulesFinder, warnOfRejections } from "../packages/faults.ts";
import { type Fetched, withFetcher } from "../packages/fetch.ts";
import type { FaultKind } from "../packages/verdict.ts";
import { type Walked, walkGraph, type WalkTargets } from "../packages/walk.ts";
import { recordNeeds } from "../workspace/needs.ts";
import type { SourceReader } from "../workspace/source_reader.ts";

export interface FetchJob extends Omit<WalkTargets, "graph"> {
  reader: SourceReader;
  /** May be a promise, so that the compiler can be chosen while the packages download. */
  rulesFor: RulesFinder | Promise<RulesFinder>;
}

/** The kinds of problem that `walkGraph` reports itself, and that must not be reported a second time. */
const REPORTED_BY_WALK: FaultKind[] = ["address", "broken"];

/** Downloads and verifies the packages of some roots, tells gc about the roots, and validates each root's graph. */
export function fetchRoots(context: Context, { reader, ...job }: FetchJob): Promise<Fetched & Walked> {
  const { graph } = reader;
  return withFetcher(context, async (obtain, fetched) => {
    const { failures, unavailable } = await walkGraph(context, { ...job, graph, obtain });
    recordNeeds(context, reader, job.files);
    const rulesFor = await job.rulesFor;
    const rejections: Rejection[] = [];
    const unreported: Rejection[] = [];
    for (const file of job.files.filter((each) => graph.file(each).edges.length > 0)) {
      try {
        for (const fault of judgeRoot(graph.file(file), rulesFor(file)).faults) {
          const rejection = describeFault(context, file, fault);
          rejections.push(rejection);
          if (!REPORTED_BY_WALK.includes(fault.kind)) unreported.push(rejection);
        }
      } catch (error) {
        if (!(error instanceof LimitError)) throw error;
        failures.push(error);
      }
    }
    warnOfRejections(context, unreported);
    const packages = [...fetched.values()].sort((a, b) => compareText(a.url, b.url));
    return { packages, failures, rejections, unavailable };
  });
}
