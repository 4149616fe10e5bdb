/**
 * Making a project. It is drafted and checked in the cache, so that nothing reaches the user's folder before the end.
 */
import type { Context } from "../../core/cache/context.ts";
import { rememberProject } from "../../core/cache/known_projects.ts";
import { activeName, type Compiler, compilerKey } from "../../core/compilers/installed.ts";
import { editProgress } from "../../core/edit/interruption.ts";
import { parseHeader } from "../../core/headers/header.ts";
import { MAIN_FILE } from "../../core/headers/read_header.ts";
import { isWasmOnly, requiredNames } from "../../core/headers/requires.ts";
import { parseReleaseAddress, type ReleaseAddress } from "../../core/packages/github_address.ts";
import { isUrl, type PackageUrl } from "../../core/packages/url.ts";
import { readyCompiler } from "../../core/provision/ready_compiler.ts";
import { isAlpha } from "../../core/releases/identity.ts";
import { releaseSource } from "../../core/releases/source.ts";
import { channelSpec } from "../../core/releases/version.ts";
import type { RootResult } from "../../core/trials/run_root.ts";
import { runRoots } from "../../core/trials/run_roots.ts";
import type { CompilerRequest } from "../../core/workspace/compiler_request.ts";
import { holdsAllProjects } from "../../core/workspace/workspace.ts";
import { failedTo, RocupError } from "../../system/base/errors.ts";
import { commandHint, pathArgument } from "../../system/host/command_hint.ts";
import { withStaging } from "../../system/host/files/atomic.ts";
import { isFolder, listFolder, lstat, readSmallText } from "../../system/host/files/read.ts";
import { path, shortPath } from "../../system/host/paths.ts";
import { NetworkError } from "../../system/net/errors.ts";
import { CHECK_TIMEOUT } from "../dependencies/check_package.ts";
import { parseSourceOrSuggest } from "../dependencies/search/suggest.ts";
import { installCompiler } from "../install/install.ts";
import { fetchPackages } from "../sync/fetch.ts";
import { choosePlatform } from "./choose_platform.ts";
import { chooseRequest, withPin } from "./new_pin.ts";
import { type Example, findExample } from "./platform_example.ts";
import { type Files, headerAlone, HELLO_WORLD, packageFiles } from "./templates.ts";
import { refuseToOverwrite, writeFiles } from "./write_files.ts";

export interface NewRequest {
  folder: string;
  /** The folder may hold other files. */
  isInit?: boolean;
  /** `OWNER/REPO`, `OWNER/REPO@VERSION` or an address. */
  platform?: string;
  package?: boolean;
}

export interface NewProject {
  folder: string;
  files: string[];
  compiler: Compiler;
  /** The pin above the folder that the project takes its compiler from. */
  inherited?: CompilerRequest;
  /** What `roc check` said of the files. */
  check: Check;
  platform?: PlatformStart;
}

type Check = Pick<RootResult, "status" | "output">;

export interface PlatformStart {
  url: string;
  /** Where to read about it. */
  link: string;
  /** What an app has to define. */
  requires: string[];
  /** Its apps are built for another program to load, and cannot be run. */
  isWasm: boolean;
  /** The example that was taken. */
  example?: string;
  /** Why the header was written alone. */
  whyNoExample?: string;
}

interface Draft extends Pick<NewProject, "check" | "platform"> {
  files: Files;
}

export async function newProject(context: Context, request: NewRequest): Promise<NewProject> {
  const folder = path.resolve(context.cwd, request.folder);
  try {
    const template = request.package ? packageFiles(path.basename(folder)) : HELLO_WORLD;
    checkFolder(context, folder, request);
    refuseToOverwrite(folder, Object.keys(template));
    const commandFor = (source: string): string => commandHint`rocup ${platformCommand(request)} ${source}`;
    if (request.platform !== undefined) {
      await parseSourceOrSuggest(context, request.platform, { kind: "platform", commandFor });
    }
    const wanted = chooseRequest(context, folder);
    const compiler = await readyCompilerOrStable(context, wanted);
    const { files, ...draft }: Draft = request.platform === undefined
      ? await draftTemplate(context, compiler, template)
      : await draftOnPlatform(context, compiler, { ...request, platform: request.platform, compilerRequest: wanted });

    const written = writeFiles(folder, withPin(files, { folder, compiler, request: wanted }));
    editProgress(context).committed.push(...written);
    for (const file of [...written, wanted?.pin?.file]) rememberProject(context, file, [compilerKey(compiler)]);
    return { ...draft, folder, files: written, compiler, inherited: wanted?.pin && wanted };
  } catch (error) {
    throw failedTo(`make a project in ${shortPath(context, folder)}`, error);
  }
}

function checkFolder(context: Context, folder: string, { isInit }: NewRequest): void {
  if (!lstat(folder)) return;
  if (!isFolder(folder)) throw new RocupError("it exists, and is not a folder", { hints: ["choose another name"] });
  if (holdsAllProjects(context, folder)) {
    throw new RocupError("a pin here would apply to all of your projects", {
      hints: ["give it a folder: rocup new hello"],
    });
  }
  if (isInit || folder === context.cwd || listFolder(folder).length === 0) return;
  throw new RocupError("that folder exists, and is not empty", {
    hints: [
      "choose another name",
      commandHint`to add a project to what is there: cd ${pathArgument(context, folder)} && rocup init`,
    ],
  });
}

async function readyCompilerOrStable(context: Context, request: CompilerRequest | undefined): Promise<Compiler> {
  if (request || activeName(context) !== undefined) return await readyCompiler(context, request);
  context.log.note("No compiler is active, so this takes stable");
  return (await installCompiler(context, channelSpec("stable"))).compiler;
}

async function draftTemplate(context: Context, compiler: Compiler, files: Files): Promise<Draft> {
  if (!isAlpha(compiler.name)) return { files, check: await checkFiles(context, compiler, files) };
  throw new RocupError(`${compiler.version} is the old compiler, for which rocup has no template`, {
    hints: [
      "take the current one first: rocup use nightly",
      "or start from a platform's example: --platform roc-lang/basic-cli",
    ],
  });
}

/** The arguments that come before the platform in a command that repeats this request. */
function platformCommand({ isInit, folder }: NewRequest): string[] {
  return [...isInit ? ["init"] : ["new", folder], "--platform"];
}

async function draftOnPlatform(
  context: Context,
  compiler: Compiler,
  request: NewRequest & { platform: string; compilerRequest?: CompilerRequest },
): Promise<Draft> {
  const { url, main } = await choosePlatform(context, compiler, {
    wanted: request.platform,
    command: platformCommand(request),
    request: request.compilerRequest,
  });
  const release = parseReleaseAddress(url.text, context.settings.values["github-api"]);
  const tree = release && `${new URL(url.address).origin}/${release.repository}/tree/${encodeURI(release.tag)}`;
  const header = readSmallText(main)?.text ?? "";
  const platform = {
    url: url.text,
    link: tree ?? url.text,
    requires: requiredNames(header),
    isWasm: isWasmOnly(header),
  };

  async function withHeaderAlone(whyNoExample: string): Promise<Draft> {
    const files = headerAlone(url.text, platform.requires.length > 0 ? platform.requires : ["main!"]);
    return { files, check: await checkFiles(context, compiler, files), platform: { ...platform, whyNoExample } };
  }

  const found = await exampleOf(context, url, release);
  if (typeof found === "string") return await withHeaderAlone(found);

  const example = `${tree}/${encodeURI(found.path)}`;
  const files = { [MAIN_FILE]: found.text.replace(/^(#!.*\r?\n)?/, (first) => `${first}# From ${example}\n`) };
  const check = await checkFiles(context, compiler, files);
  if (check.status !== "failed") return { files, check, platform: { ...platform, example } };
  context.log.detail(check.output);
  return await withHeaderAlone(`its smallest example, ${found.path}, does not check with ${compiler.version}`);
}

/** Or why there is none. */
async function exampleOf(context: Context, url: PackageUrl, release?: ReleaseAddress): Promise<Example | string> {
  if (!release) return "it is not a GitHub release, so its examples cannot be found";
  try {
    const source = await releaseSource(context);
    if (source.kind === "mirror") return "a mirror does not hold its examples";
    return await findExample(context, source.apis, url, release) ?? "that release has no example that stands alone";
  } catch (error) {
    if (!(error instanceof NetworkError)) throw error;
    return `its examples could not be read: ${error.message}`;
  }
}

async function checkFiles(context: Context, compiler: Compiler, files: Files): Promise<Check> {
  const headers = Object.values(files).map(parseHeader);
  // The compiler would download these itself, past the mirror and without a token.
  const urls = headers.flatMap(({ dependencies }) => dependencies.map(({ source }) => source).filter(isUrl));
  const [failure] = urls.length > 0 ? (await fetchPackages(context, urls, { skipSuperseded: true })).failures : [];
  if (failure) return { status: "failed", output: failure.message };
  return await withStaging(context.layout.state, async (cwd) => {
    const roots = writeFiles(cwd, files).filter((file) => !/^[A-Z]/.test(path.basename(file)));
    const options = { command: "check", timeout: CHECK_TIMEOUT } as const;
    const results = await runRoots({ ...context, cwd }, roots.map((file) => ({ file, compiler })), options);
    const worst = results.find(({ status }) => status === "failed") ??
      results.find(({ status }) => status === "warnings");
    return { status: worst?.status ?? "passed", output: worst?.output.replaceAll(cwd + path.sep, "") ?? "" };
  });
}
