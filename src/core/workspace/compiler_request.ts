/**
 * Which compiler a pin means, and so which one a project gets. `run`, `sync`, `current`, gc and `cache key` all ask
 * here. This is the launch path: it reads a few small files and nothing else.
 */
import { explain, RocupError } from "../../system/base/errors.ts";
import { errorAt } from "../../system/base/text.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { variable } from "../../system/host/variables.ts";
import type { Context } from "../cache/context.ts";
import { activeCompiler, type Compiler, findInstalled } from "../compilers/installed.ts";
import { findPin, type Pin, type Start } from "../headers/find_pin.ts";
import { isVersionFile } from "../headers/version_file.ts";
import { type Identity, matches } from "../releases/identity.ts";
import { asksForSafe, parseVersion, VERSION_FORMS, type VersionSpec } from "../releases/version.ts";

/** A compiler that something other than `rocup use` asks for. */
export interface CompilerRequest {
  spec: VersionSpec;
  /** Completes "it is": "pinned by main.roc:3". */
  reason: string;
  pin?: Pin;
  /** Left out for a pin or a variable, which leave no doubt. */
  certainty?: "named" | "guessed" | "unlikely";
}

/** The installed compiler that answers a request; with no request, the active one. gc passes those that it has found. */
export function resolveRequest(
  context: Context,
  request: Pick<CompilerRequest, "spec"> | undefined,
  among?: Compiler[],
): Compiler | undefined {
  return request ? findInstalled(context, request.spec, among) : activeCompiler(context);
}

/** What `+VERSION`, ROCUP_VERSION or the project's pin asks for, in that order. Undefined means the active compiler. */
export function findRequest(context: Context, start: Start, override?: string): CompilerRequest | undefined {
  if (override !== undefined) return { spec: parseVersion(override), reason: `asked for by +${override}` };
  return variableRequest(context) ?? findPinnedRequest(start);
}

export function variableRequest(context: Context): CompilerRequest | undefined {
  const named = variable(context.env, "ROCUP_VERSION");
  if (named === undefined) return undefined;
  try {
    return { spec: parseVersion(named), reason: "set by ROCUP_VERSION" };
  } catch (error) {
    const { message, hints } = explain(error);
    throw new RocupError(`ROCUP_VERSION: ${message}`, { hints });
  }
}

export function findPinnedRequest(start: Start): CompilerRequest | undefined {
  const pin = findPin(start);
  return pin && pinRequest(pin);
}

export function pinRequest(pin: Pin): CompilerRequest {
  return { spec: parsePin(pin), reason: `pinned by ${pin.file}:${pin.line}`, pin };
}

/** Whether a pin can mean this compiler, which need not be installed. */
export function pinMeans(context: Context, pin: Pin, compiler: Identity): boolean {
  const request = pinRequest(pin);
  return matches(request.spec, compiler) || resolveRequest(context, request)?.name === compiler.name;
}

/** A cloned project is not trusted, so its pin can name a published compiler and nothing else. */
export function parsePin(pin: Pin): VersionSpec {
  let why = `\`${pin.text}\` is not a published version`;
  try {
    const spec = parseVersion(pin.text);
    if (asksForSafe(spec) && !isVersionFile(pin.file)) {
      why = `\`${pin.text}\` is a safe build, which only .roc-version can name`;
    } else if (spec.kind !== "linked") return spec;
  } catch (error) {
    why = explain(error).message;
  }
  throw errorAt(pin, `the pin ${why}`, [
    VERSION_FORMS,
    "for a local build: rocup link NAME PATH, then rocup run +NAME",
  ]);
}

export function notInstalled({ spec, reason }: CompilerRequest, why = ""): RocupError {
  const command = spec.kind === "linked"
    ? "see the linked builds: rocup list"
    : commandHint`rocup install ${spec.text}`;
  return new RocupError(`${spec.text}, ${reason}, is not installed${why}`, { hints: [command] });
}

/** Adds who asked for a compiler to the error of failing to get it. */
export function explainRequestError(request: CompilerRequest, error: unknown): RocupError {
  const explained = explain(error);
  explained.details.push(`${request.spec.text} is ${request.reason}`);
  return explained;
}
