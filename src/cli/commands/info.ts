import { packageLabel } from "../../core/packages/faults.ts";
import { tryParsePackageUrl } from "../../core/packages/url.ts";
import { describePackage, type PackageInfo } from "../../features/dependencies/info.ts";
import type { Command, Display } from "../command.ts";
import { type Span, styled } from "../style.ts";

export const command: Command = {
  summary: "Show a package's releases, modules and dependencies",
  about:
    "The package is OWNER/REPO on GitHub, OWNER/REPO@VERSION, a URL, a path, or its name in one of this project's " +
    "headers. With no version it is the newest release. The package is downloaded if it is not in the cache.",
  args: [["<package>"]],
  examples: [["rocup info roc-lang/unicode", "its newest release"], ["rocup info pf", "this project's platform"]],
  reports: true,
  needsSettings: true,
  async run({ context, args: [text = ""], out }) {
    const info = await describePackage(context, text);
    out.answer(info, () => show({ context, out }, info));
  },
};

function show({ context, out }: Display, info: PackageInfo): void {
  const { repository, version, url, kind, releases, dependencies, modules } = info;
  const label = (source: string): string => {
    const parsed = tryParsePackageUrl(source);
    return parsed ? packageLabel(context, parsed) : source;
  };
  const describeRelease = ({ version, publishedAt }: PackageInfo["releases"][number]): string =>
    publishedAt ? `${version} (${publishedAt.slice(0, 10)})` : version;
  const rows: [title: string, value: Span | null][] = [
    ["repository", info.repositoryUrl],
    ["releases", releases.map(describeRelease).join(", ")],
    ["compiler", info.compiler ?? "its header pins none"],
    ["dependencies", dependencies.map(({ name, url }) => `${name}: ${label(url)}`).join(", ") || "none"],
    ["modules", modules.join(", ") || "none"],
    ["example", info.import && styled("cyan", info.import)],
    ["source", info.path],
    ["build its docs", styled("cyan", info.docs)],
  ];
  out.print(styled("bold", repository ? `${repository} ${version}` : url), styled("dim", ` (${kind})`));
  for (const [title, value] of rows) if (value) out.printHanging(styled("dim", `  ${title.padEnd(16)}`), value);
}
