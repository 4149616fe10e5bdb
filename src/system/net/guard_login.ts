/**
 * Accounts get locked after a few wrong passwords. So until a password has been accepted, requests that carry it go
 * one at a time, and once it has been refused, none goes.
 */
import { createLimiter } from "../base/limiter.ts";
import { type Host, perHost } from "../host/host.ts";

/** `doubted` is for an answer that may be about the password or about that one file. Two files make a refusal. */
export type Verdict = "accepted" | "refused" | "doubted" | "refused in this scope" | "unknown";

export interface GuardedRequest<T> {
  /** The password, and whom it is for. */
  key: string;
  /** What is asked for: a host of a proxy, or a file of a server. */
  scope?: string;
  attempt(): Promise<T>;
  judge(outcome: PromiseSettledResult<T>): Verdict;
}

interface Login {
  isAccepted: boolean;
  /** The first scope in which it was doubted. */
  doubtedIn?: string;
  inTurn: ReturnType<typeof createLimiter>;
  /** The attempts that were refused, by scope. */
  refusals: Map<string, Promise<unknown>>;
}

const EVERYWHERE = "*";
const loginsOf = perHost(() => new Map<string, Login>());

export async function guardLogin<T>(host: Host, { key, scope = "", attempt, judge }: GuardedRequest<T>): Promise<T> {
  const login: Login = loginsOf(host).get(key) ?? { isAccepted: false, inTurn: createLimiter(1), refusals: new Map() };
  loginsOf(host).set(key, login);
  // Each key is only ever used with one type of result.
  const refusal = (): Promise<T> | undefined =>
    (login.refusals.get(EVERYWHERE) ?? login.refusals.get(scope)) as Promise<T> | undefined;

  async function judged(): Promise<T> {
    const pending = attempt();
    const [outcome] = await Promise.allSettled([pending]);
    const verdict = judge(outcome);
    if (verdict === "accepted") login.isAccepted = true;
    else if (verdict === "doubted" && scope === (login.doubtedIn ?? scope)) login.doubtedIn = scope;
    else if (verdict === "refused" || verdict === "doubted") login.refusals.set(EVERYWHERE, pending);
    else if (verdict === "refused in this scope") login.refusals.set(scope, pending);
    return await pending;
  }

  const first = await login.inTurn(async () =>
    login.isAccepted ? undefined : { result: await (refusal() ?? judged()) }
  );
  return first ? first.result : await attempt();
}
