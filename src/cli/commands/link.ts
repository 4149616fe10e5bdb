import { linkCompiler } from "../../features/install/local_build.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import type { Command } from "../command.ts";
import { compilerJson } from "../show/compiler_json.ts";
import { activeLine } from "../show/compilers.ts";
import { styled } from "../style.ts";

export const command: Command<{ copy: boolean }> = {
  summary: "Give a local build of the compiler a name",
  about: "The path is the executable, its folder, or a checkout of Roc that has been built. gc never deletes it.",
  args: [["<name>"], ["<path>"]],
  options: [{ flags: "--copy", help: "keep a copy, so that rebuilding does not change it" }],
  examples: [
    ["rocup link dev ~/roc", "always the latest build there"],
    ["rocup link before ~/roc --copy", "as it is now"],
  ],
  reports: true,
  async run({ context, args: [name = "", path = ""], options: { copy }, out }) {
    const { compiler, active } = await linkCompiler(context, { name, path, copy });
    out.outcome(compilerJson(compiler, active), () => {
      const verb = styled("green", copy ? "Copied " : "Linked ");
      out.print(verb, styled("bold", compiler.name), compiler.linkedTo ? ` to ${compiler.linkedTo}` : ` from ${path}`);
      out.print(
        ...active
          ? activeLine(context, compiler)
          : ["To switch: ", styled("cyan", commandHint`rocup use ${compiler.name}`)],
      );
    });
  },
};
