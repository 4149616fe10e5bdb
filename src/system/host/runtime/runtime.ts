import { deno } from "./deno.ts";
import { denoFiles } from "./deno_files.ts";
import { denoProcess } from "./deno_process.ts";
import type { FileSystem, ThisProcess } from "./interface.ts";
import { nodeFiles } from "./node_files.ts";
import { nodeProcess } from "./node_process.ts";

export const fileSystem: FileSystem = deno ? denoFiles(deno) : nodeFiles();
export const thisProcess: ThisProcess = deno ? denoProcess(deno) : nodeProcess();
