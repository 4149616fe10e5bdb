/** Syncs what some roots need, and no more: a fixture that was left out may name a package that does not exist. */
import { explain, RocupError } from "../../system/base/errors.ts";
import { path } from "../../system/host/paths.ts";
import type { Context } from "../cache/context.ts";
import type { Compiler } from "../compilers/installed.ts";
import { nearestMain, type Pin, pinFinder, startAt } from "../headers/find_pin.ts";
import type { Fetched } from "../packages/fetch.ts";
import { createGraph, reachInCache } from "../packages/graph.ts";
import { requestedBy } from "../packages/rounds.ts";
import { fetchProjectPackages, type Synced, syncNeeded } from "../provision/sync.ts";
import { type CompilerRequest, pinRequest } from "../workspace/compiler_request.ts";
import { distinctRequests, type NeededCompilers, neededCompilers } from "../workspace/needed_compilers.ts";
import { pinnedName } from "../workspace/pins.ts";
import type { Project } from "../workspace/project.ts";
import type { Selection } from "./select_roots.ts";

export interface ReadyRoot {
  file: string;
  /** The pin that decides its compiler. */
  pin?: Pin;
  compiler?: Compiler;
  /** Why it cannot be given to a compiler. */
  problem?: RocupError;
}

export interface Readied {
  roots: ReadyRoot[];
  synced: Synced;
}

/** Each root gets `override`, or else its pin, or else the compiler that `sync` chooses. */
export async function readyRoots(context: Context, selection: Selection, override?: CompilerRequest): Promise<Readied> {
  const { project, files } = selection;
  const findPinOf = pinFinder(project.roots);
  function requestFor(file: string): CompilerRequest | RocupError | undefined {
    try {
      const pin = override ? undefined : findPinOf(startAt(file));
      return pin ? pinRequest(pin) : override;
    } catch (error) {
      return explain(error);
    }
  }
  const asked = files.map(requestFor);
  const { own, evidence, failures } = asked.includes(undefined) ? await neededCompilers(context, project) : NONE;
  const requests = asked.map((request) => request ?? own ?? failures.at(-1));
  const sound = requests.flatMap((request) => request && !(request instanceof RocupError) ? [request] : []);
  const pins = [...new Map(sound.flatMap(({ pin }) => pin ? [[pin.file, pin]] : [])).values()];
  const needed = { own, evidence, pins, failures: [], requests: distinctRequests([own, ...sound]) };
  const synced = await syncNeeded(context, onlyFor(selection), needed);

  const whyIncomplete = missingPackageFinder(context, synced);
  const roots = files.map((file, at): ReadyRoot => {
    const request = requests[at];
    if (!request || request instanceof RocupError) return { file, problem: request };
    const result = synced.results.get(pinnedName(request.spec));
    if (result instanceof RocupError) return { file, pin: request.pin, problem: result };
    return { file, pin: request.pin, compiler: result, problem: whyIncomplete(file) };
  });
  return { roots, synced };
}

const NONE: NeededCompilers = { requests: [], pins: [], failures: [] };

/** As `readyRoots`, for a caller that brings its own compilers. */
export async function readyPackages(context: Context, selection: Selection): Promise<ReadyRoot[]> {
  const whyIncomplete = missingPackageFinder(context, await fetchProjectPackages(context, onlyFor(selection)));
  return selection.files.map((file) => ({ file, problem: whyIncomplete(file) }));
}

/** A module is checked against the nearest `main.roc`, and so needs the packages of that. */
function onlyFor({ project, files }: Selection): Project {
  const wanted = new Set(files.map((file) => project.roots.has(file) ? file : nearestMain(path.dirname(file))));
  return { ...project, roots: new Map([...project.roots].filter(([file]) => wanted.has(file))), unreadable: [] };
}

/** The compiler would try such a download itself, past the mirror and the offline setting, so it is not started. */
function missingPackageFinder(context: Context, { failures }: Fetched): (file: string) => RocupError | undefined {
  if (failures.length === 0) return () => undefined;
  const graph = createGraph();
  return (file) => {
    const root = graph.file(file);
    reachInCache(context, graph, [root]);
    const missing = requestedBy(root).flatMap(({ url, source }) => url && !source ? url.text : []);
    return failures.find(({ message }) => missing.some((url) => message.includes(url)));
  };
}
