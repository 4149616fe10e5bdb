import { main } from "./cli/main.ts";
import { runProgram } from "./system/host/this_program.ts";

await runProgram(main);
