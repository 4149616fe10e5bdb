import { diagnose } from "../../features/doctor/doctor.ts";
import type { Command } from "../command.ts";
import { styled } from "../style.ts";

export const command: Command = {
  summary: "Check the set-up, and say how to fix each fault",
  about: "It checks PATH, the links, the active compiler, the cache, its database, the settings, the proxy and the " +
    "network. It changes nothing. The exit status is 1 if it finds a fault.",
  examples: [["rocup doctor", "when `roc` is not found, or is the wrong one"]],
  reports: true,
  async run({ context, out }) {
    const findings = await diagnose(context);
    out.answer(findings, () =>
      out.table(findings.flatMap(({ check, ok, message, hints }) => [
        [ok ? styled("green", "ok") : styled("red", "fault"), check, message],
        ...hints.map((hint) => ["", "", styled("cyan", `hint: ${hint}`)]),
      ])));
    return findings.every(({ ok }) => ok) ? 0 : 1;
  },
};
