import { channelSpec, parseVersion, VERSION_FORMS } from "../../core/releases/version.ts";
import { explainRequestError, variableRequest } from "../../core/workspace/compiler_request.ts";
import { requestForFolder } from "../../core/workspace/compilers.ts";
import { warnIfCompilerRejects } from "../../core/workspace/header_pins.ts";
import { type Installation, installCompiler } from "../../features/install/install.ts";
import { explain, UsageError } from "../../system/base/errors.ts";
import type { Command } from "../command.ts";
import { installationJson, noteIfOffPath, showInstallation } from "../show/compilers.ts";
import { flagValue } from "../values.ts";

export const command: Command<{ use: boolean; force: boolean; sha256: string; verify: boolean }> = {
  summary: "Download and verify compilers",
  about:
    `With no version: ROCUP_VERSION, else the project's pin, else stable. The first compiler becomes active, and one that follows ` +
    `a channel moves forward with it. For a version, ${VERSION_FORMS}.`,
  args: [["[version...]", "versions"]],
  options: [
    { flags: "--use", help: "make it the active compiler" },
    { flags: "--force", help: "download it again" },
    { flags: "--sha256 <hex>", help: "the checksum that the download must have" },
    { flags: "--no-verify", help: "accept a release that has no published checksum" },
  ],
  examples: [
    ["rocup install nightly", "the newest nightly"],
    ["rocup install 0.1 --use", "the newest 0.1.x, and switch to it"],
    ["rocup install 2026-08-05 alpha4", "two at once"],
  ],
  reports: true,
  needsSettings: true,
  alwaysCollects: () => true,
  async run({ context, args, options, out }) {
    const parseSum = (text: string) => /^(?:sha256:)?([0-9a-f]{64})$/.exec(text.trim().toLowerCase())?.[1];
    const sha256 = flagValue(["--sha256", options.sha256], parseSum, "64 hex digits");
    if (sha256 && args.length > 1) {
      throw new UsageError("--sha256 fits one version only", { hints: ["install them one at a time"] });
    }
    const request = args.length === 0
      ? requestForFolder(context, context.cwd, { override: variableRequest(context) })
      : undefined;
    const specs = args.length > 0 ? args.map(parseVersion) : [request?.spec ?? channelSpec("stable")];
    if (request?.pin) warnIfCompilerRejects(context.log, request.pin);
    if (request) context.log.note(`${request.spec.text} is ${request.reason}`);
    else if (args.length === 0) {
      context.log.note("Nothing here pins a compiler, so this takes stable. For what a project needs: rocup sync");
    }

    const installations: Installation[] = [];
    for (const spec of specs) {
      try {
        const installation = await installCompiler(context, spec, { ...options, sha256 });
        const switchWord = spec.kind === "channel" ? spec.channel : installation.compiler.name;
        out.tell(() => showInstallation({ context, out }, installation, switchWord));
        installations.push(installation);
      } catch (error) {
        out.error(request ? explainRequestError(request, error) : explain(error));
      }
    }
    const active = installations.findLast((each) => each.active)?.compiler.name;
    out.answer(
      installations.map((each) => installationJson({ ...each, active: each.compiler.name === active })),
      () => {},
    );
    if (installations.some(({ switched }) => switched)) noteIfOffPath(context);
    if (installations.length < specs.length) return 1;
  },
};
