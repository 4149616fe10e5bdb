/** A request for a compiler: what a pin or a variable asks for, and which installed compiler answers it. */
import { explain, RocupError } from "../../system/base/errors.ts";
import { errorAt } from "../../system/base/text.ts";
import { commandHint } from "../../system/host/command_hint.ts";
import { variable } from "../../system/host/variables.ts";
import type { Context } from "../cache/context.ts";
import { activeCompiler, type Compiler, findInstalled } from "../compilers/installed.ts";
import type { Pin } from "../headers/find_pin.ts";
import { isVersionFile } from "../headers/version_file.ts";
import { type Identity, matches } from "../releases/identity.ts";
import { asksForSafe, parseVersion, tryParseVersion, VERSION_FORMS, type VersionSpec } from "../releases/version.ts";

/** A compiler that something other than `rocup use` asks for. */
export interface CompilerRequest {
  spec: VersionSpec;
  source: RequestSource;
  /** The source in words that follow "it is", such as "pinned by main.roc:3". */
  reason: string;
  /** The pin that makes the request. If several pins agree, this is the first of them. */
  pin?: Pin;
  /** Set when the compiler was detected, and so is not certain. */
  detection?: Detection;
}

/** An `override` is a variable or an argument. A `pin` is the one that the per-file rule finds. */
export type RequestSource = "override" | "pin" | "shared pin" | "commonest pin" | "detection";

export interface Detection {
  certainty: "named" | "guessed" | "unlikely";
  /** The project has no hint at all, so the compiler is the active one or the newest. */
  isDefault?: boolean;
  /** For an unlikely choice: the oldest release, which has no checksum, may build the project. */
  mayFitAlpha1?: boolean;
  /** The version that each hint in the project led to, to be remembered with the choice. */
  hints: Record<string, string>;
}

/**
 * The installed compiler that satisfies a request. With no request, the active compiler.
 *
 * @param among The installed compilers, if the caller has listed them already.
 */
export function resolveRequest(
  context: Context,
  request: Pick<CompilerRequest, "spec"> | undefined,
  among?: Compiler[],
): Compiler | undefined {
  return request ? findInstalled(context, request.spec, among) : activeCompiler(context);
}

export function overrideRequest(version: string, reason: string): CompilerRequest {
  return { spec: parseVersion(version), source: "override", reason };
}

export function variableRequest(context: Context): CompilerRequest | undefined {
  const named = variable(context.env, "ROCUP_VERSION");
  if (named === undefined) return undefined;
  try {
    return overrideRequest(named, "set by ROCUP_VERSION");
  } catch (error) {
    const { message, hints } = explain(error);
    throw new RocupError(`ROCUP_VERSION: ${message}`, { hints });
  }
}

/** For commands that run no compiler, and so need not stop when ROCUP_VERSION is invalid. */
export function validVariableRequest(context: Context): CompilerRequest | undefined {
  return tryParseVersion(variable(context.env, "ROCUP_VERSION") ?? "") && variableRequest(context);
}

export function pinRequest(pin: Pin): CompilerRequest {
  return { spec: parsePin(pin), source: "pin", reason: `pinned by ${pin.file}:${pin.line}`, pin };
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
