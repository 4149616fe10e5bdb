// Loaded before the bundle by compiled.c, so that Deno answers as it does inside a `deno compile` executable.
const executable = Deno.env.get("COMPILED_PATH");
Deno.env.delete("COMPILED_PATH");
Object.defineProperties(Deno, {
  build: { value: { ...Deno.build, standalone: true } },
  execPath: { value: () => executable },
});
