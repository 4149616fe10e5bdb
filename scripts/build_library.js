// Builds lib/: the library as JavaScript with declarations, since Deno strips no types under node_modules.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const root = fileURLToPath(new URL("..", import.meta.url));
const output = path.join(root, "lib");

const program = ts.createProgram([path.join(root, "src", "mod.ts")], {
  // lib/ mirrors src/, so that the import of package.json finds the same file.
  rootDir: path.join(root, "src"),
  outDir: output,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  strict: true,
  verbatimModuleSyntax: true,
  types: ["node"],
  typeRoots: [path.join(root, "node_modules", "@types")],
  declaration: true,
  rewriteRelativeImportExtensions: true,
  // `deno check` does that, against Deno's own types.
  noCheck: true,
});

/** TypeScript rewrites the imports of JavaScript, but leaves declarations naming files that are not shipped beside them. */
function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, file.endsWith(".d.ts") ? text.replace(/("\.\.?\/[^"]+)\.ts"/g, '$1.js"') : text);
}

fs.rmSync(output, { recursive: true, force: true });
const problems = [...program.getSyntacticDiagnostics(), ...program.emit(undefined, write).diagnostics];
if (problems.length > 0) {
  process.stderr.write(ts.formatDiagnostics(problems, ts.createCompilerHost({})));
  process.exit(1);
}
