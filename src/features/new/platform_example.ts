/** A platform's own smallest example. Its bundle holds none, so they are read from its repository, at the release's tag. */
import type { Context } from "../../core/cache/context.ts";
import { editEntries, type EntryChange, pinText, recordText } from "../../core/headers/edit_entries.ts";
import { parseHeader } from "../../core/headers/header.ts";
import { parseReleaseAddress, type ReleaseAddress } from "../../core/packages/github_address.ts";
import { isUrl, type PackageUrl } from "../../core/packages/url.ts";
import { requestApi } from "../../core/releases/github.ts";
import { apiFor, type GitHubApis } from "../../core/releases/github_apis.ts";
import { fileText } from "../../core/releases/github_file.ts";
import { utf8Bytes } from "../../system/base/bytes.ts";
import { isRecord } from "../../system/base/json.ts";
import { decodeText, lineEnd } from "../../system/base/text.ts";
import { compareText } from "../../system/base/units.ts";
import { PLATFORM_NAME } from "../dependencies/entry_name.ts";

export interface Example {
  /** In the repository. */
  path: string;
  /** On the release's bundle, named `pf`. */
  text: string;
}

/** Each costs one of the API's 60 requests an hour. */
const MOST_READS = 8;
/** A module's name starts with a capital, so these may be apps. */
const EXAMPLE_PATH = /(^|\/)examples?\/(.*\/)?[^A-Z/.][^/]*\.roc$/;

export async function findExample(
  context: Context,
  apis: GitHubApis,
  platform: PackageUrl,
  release: ReleaseAddress,
): Promise<Example | undefined> {
  const api = apiFor(apis, release.server);
  const base = `${api.url}/repos/${release.repository}`;
  const tag = encodeURIComponent(release.tag);
  const listing = (await requestApi(context, api, `${base}/git/trees/${tag}?recursive=1`))?.json;
  const entries = isRecord(listing) && Array.isArray(listing.tree) ? listing.tree.filter(isRecord) : [];
  const paths = entries.filter(({ type, path }) => type === "blob" && EXAMPLE_PATH.test(String(path)))
    .map(({ path, size }) => ({ path: String(path), size: Number(size) }))
    .sort((a, b) => a.size - b.size || compareText(a.path, b.path));
  function isOwn(source: string): boolean {
    const address = parseReleaseAddress(source, context.settings.values["github-api"]);
    return !isUrl(source) || address?.repository.toLowerCase() === release.repository.toLowerCase();
  }

  for (const { path } of paths.slice(0, MOST_READS)) {
    const address = `${base}/contents/${path.split("/").map(encodeURIComponent).join("/")}?ref=${tag}`;
    const original = fileText((await requestApi(context, api, address))?.json);
    const text = original === undefined ? undefined : standAlone(original, { platform: platform.text, isOwn });
    if (text !== undefined) return { path, text };
  }
  return undefined;
}

/** Undefined if it is not an app on this platform, or needs other files of its repository. */
function standAlone(
  text: string,
  { platform, isOwn }: { platform: string; isOwn(source: string): boolean },
): string | undefined {
  const header = parseHeader(text);
  const field = header.record?.fields.find(({ isPlatform }) => isPlatform);
  const entry = header.dependencies.find(({ name }) => name === field?.name.text);
  if (header.kind !== "app" || header.mistake || !field || !entry || !isOwn(entry.source)) return undefined;
  const others = header.dependencies.filter((each) => each !== entry);
  const needsFiles = others.some(({ source }) => !isUrl(source)) || /^import\s+[^a-z\s]/m.test(text);
  if (needsFiles || others.some(({ name }) => name === PLATFORM_NAME) || !/^\w+$/.test(entry.name)) return undefined;

  const imports = new RegExp(`^(import\\s+)${entry.name}\\.`, "gm");
  const renamed = text.slice(0, field.name.start) + PLATFORM_NAME +
    text.slice(field.name.end).replace(imports, `$1${PLATFORM_NAME}.`);
  // The project's pin is in .roc-version, and the example's own would overrule it.
  const changes: EntryChange[] = [
    { kind: "replace", file: "main.roc", name: PLATFORM_NAME, from: entry.source, to: platform },
    { kind: "pin", file: "main.roc", from: pinText(header), to: undefined },
  ];
  const bytes = utf8Bytes(renamed);
  return withEntryPerLine(decodeText(editEntries(bytes, changes) ?? bytes).text);
}

/** Examples often have their entries on one line, which would grow by a whole URL with each package that is added. */
function withEntryPerLine(text: string): string {
  const { record, oldForm } = parseHeader(text);
  const isOnOneLine = record?.open.line === record?.close.line && /^app \[[^\n]*\] \{/m.test(text);
  if (!record || oldForm || !isOnOneLine) return text;
  const entries = record.fields.map(({ name, value }) => text.slice(name.start, value.end));
  return text.slice(0, record.open.start) + recordText(entries, lineEnd(text)) + text.slice(record.close.end);
}
