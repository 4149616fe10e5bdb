import { main } from "./cli/main.ts";
import { runProgram } from "./host/this_program.ts";

await runProgram(main);
