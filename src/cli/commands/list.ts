import { readChoices } from "../../core/compilers/active.ts";
import { isGone, listInstalled } from "../../core/compilers/installed.ts";
import { refreshLinks } from "../../core/compilers/links.ts";
import type { Call, Command } from "../command.ts";
import { compilerJson } from "../show/compiler_json.ts";
import { styled } from "../style.ts";

type Options = { remote: boolean; all: boolean; safe: boolean };

const LATEST = 20;

export const command: Command<Options> = {
  summary: "Show installed compilers, or published ones",
  options: [
    { flags: "--remote", help: `show the latest ${LATEST} published compilers that this machine can run` },
    { flags: "--all", help: "show every published one" },
    { flags: "--safe", help: "show the published nightlies that have run-time checks, in place of the others" },
  ],
  examples: [["rocup list", "installed, newest first"], ["rocup list --remote --all", "everything published"]],
  reports: true,
  run(call) {
    const { remote, all, safe } = call.options;
    return remote || all || safe ? showPublished(call) : showInstalled(call);
  },
};

async function showInstalled({ context, out }: Call<Options>): Promise<void> {
  await refreshLinks(context);
  const compilers = listInstalled(context);
  const { current } = readChoices(context);
  out.answer(compilers.map((compiler) => compilerJson(compiler, compiler.name === current?.name)), () => {
    if (compilers.length === 0) context.log.note("No compiler is installed. Get one: rocup use stable");
    out.table(compilers.map((compiler) => {
      const { name, version, kind, date } = compiler;
      const linkedTo = isGone(compiler) ? `${compiler.linkedTo} (gone)` : compiler.linkedTo;
      const about =
        { nightly: version, release: date && `released ${date}`, linked: linkedTo ?? `copied ${date}` }[kind];
      if (name !== current?.name) return [`  ${name}`, styled("dim", about)];
      return [styled("green", `* ${name}`), about, current.channel ? `active, following ${current.channel}` : "active"];
    }));
  });
}

async function showPublished({ context, options, out }: Call<Options>): Promise<void> {
  const { listPublished } = await import("../../core/releases/list_published.ts");
  const { describeListEnd, listEnd, USE_EXACT_TAG } = await import("../../core/releases/list_end.ts");
  const published = await listPublished(context, { safe: options.safe });
  const names = new Set(listInstalled(context).map(({ name }) => name));
  const rows = published.slice(0, options.all ? Infinity : LATEST)
    .map(({ name, version, kind, date }) => ({ name, version, kind, date, installed: names.has(name) }));
  out.answer(rows, () => {
    out.table(
      rows.map((row) => [row.version, styled("dim", row.date), styled("green", row.installed ? "installed" : "")]),
    );
    if (rows.length < published.length) context.log.note(`${published.length - rows.length} older ones: add --all`);
    if (options.safe && rows.length === 0) context.log.note("No safe build is published for this machine");
  });
  const end = options.all ? listEnd(context) : undefined;
  if (end !== undefined) context.log.note(`note: ${describeListEnd(end)}; ${USE_EXACT_TAG}`);
}
