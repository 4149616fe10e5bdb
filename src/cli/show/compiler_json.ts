/** This function has its own file so that `list` does not load the code that reads a project. */
import type { Compiler } from "../../core/compilers/installed.ts";

export function compilerJson({ name, version, kind, path }: Compiler, active: boolean): Record<string, unknown> {
  return { name, version, kind, active, path };
}
