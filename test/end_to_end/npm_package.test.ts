/** The package that npm makes of a checkout. No registry is asked. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { BUN } from "../../scripts/tools.ts";
import { findPackageManager } from "../../src/features/setup/package_manager.ts";
import * as library from "../../src/mod.ts";
import { createHost } from "../../src/system/host/host.ts";
import { findNpm12 } from "../support/needs.ts";
import { DENO, NEW, ROOT, scenario } from "../support/world.ts";

const NODE = process.env.PATH.split(":").map((folder) => path.join(folder, "node")).find(fs.existsSync);
const env = {
  PATH: `${path.dirname(NODE)}:/usr/bin:/bin`,
  npm_config_offline: "true",
  npm_config_update_notifier: "false",
  NO_COLOR: "1",
};

const FROM_GIT = { needs: ["git", "tar", "deno task test packaging"], once: true };

async function succeed(world, command, cwd = world.project, variables = {}) {
  const { status, stdout, all } = await world.exec(command, { cwd, env: { ...env, ...variables } });
  assert.equal(status, 0, all);
  return stdout.trim();
}

function copyFromCheckout(folder, names) {
  for (const name of names) fs.cpSync(path.join(ROOT, name), path.join(folder, name), { recursive: true });
}

/** Lays a package out as npm does, but with the dependencies at hand. */
function placeDependencies(modules) {
  for (const name of Object.keys(manifest.dependencies)) {
    fs.symlinkSync(path.join(ROOT, "node_modules", name), path.join(modules, name));
  }
}

const program = (from) => `
  import * as rocup from "${from}";
  const context: rocup.Context = rocup.createContext();
  const { compiler } = await rocup.installCompiler(context, rocup.parseVersion("nightly"), { force: true });
  const { packages } = await rocup.fetchPackages(context, ["main.roc"]);
  console.log(JSON.stringify([compiler.version, packages.length, Object.keys(rocup).sort()]));
  // @ts-expect-error: the declarations know that a version is text.
  export const wrong = () => rocup.parseVersion(1);
`;

scenario("the packed library has every export, runs on Deno and Bun, and has its types", async (world) => {
  const checkout = path.join(world.base, "checkout");
  copyFromCheckout(checkout, ["src", "scripts", "package.json"]);
  fs.symlinkSync(path.join(ROOT, "node_modules"), path.join(checkout, "node_modules"));
  const tarball = path.join(checkout, await succeed(world, ["npm", "pack", "--silent"], checkout));
  const installed = path.join(world.project, "node_modules", "rocup");
  fs.mkdirSync(installed, { recursive: true });
  await succeed(world, ["tar", "-xzf", tarball, "--strip-components=1", "-C", installed]);
  placeDependencies(path.dirname(installed));
  world.write("package.json", JSON.stringify({ type: "module", dependencies: { rocup: "*" } }));
  world.write("use.ts", program("rocup"));
  world.write("use_built.ts", program("./node_modules/rocup/lib/mod.js"));
  world.publish();
  world.app({ json: world.server.package("Json").url });

  for (const command of [[DENO, "run", "-A", "--check", "use.ts"], [BUN, "use.ts"], [BUN, "use_built.ts"]]) {
    assert.deepEqual(JSON.parse(await succeed(world, command)), [NEW, 1, Object.keys(library).sort()]);
  }
}, { needs: ["tar", "deno task test packaging"], once: true });

scenario("after a global install, self update and self uninstall give npm's commands", async (world) => {
  const modules = path.join(world.base, "npm/lib/node_modules");
  copyFromCheckout(path.join(modules, "rocup"), ["src", "scripts/npm_bin.js", "package.json"]);
  placeDependencies(modules);
  const options = { rocup: [path.join(modules, "rocup/scripts/npm_bin.js")], env };
  await world.ok("self install", options);
  await world.fails(
    "self update",
    /npm\nhint: .*npm install -g SOURCE --allow-git=all.*\nhint: .*npm install -g rocup@latest/,
    options,
  );
  const { stderr } = await world.ok("self uninstall --yes", options);
  await succeed(world, ["sh", "-c", /remove it with: (npm uninstall -g rocup --prefix .*)/.exec(stderr)[1]]);
  assert.ok(!fs.existsSync(path.join(modules, "rocup")));
}, { once: true });

/** A repository with the real `prepare` script, and stand-ins for the build and for what a registry would supply. */
async function standInRepository(world) {
  const repository = path.join(world.base, "repository");
  const tarballOf = async (name) => {
    const folder = path.dirname(world.write(`${name}/package.json`, JSON.stringify({ name, version: "1.0.0" })));
    await succeed(world, ["tar", "-czf", `${folder}.tgz`, name]);
    return { [name]: `file:${folder}.tgz` };
  };
  const { name, version, type, files, scripts: { prepare } } = manifest;
  const dependencies = { dependencies: await tarballOf("needed"), devDependencies: await tarballOf("typescript") };
  world.write(
    `${repository}/package.json`,
    JSON.stringify({ name, version, type, files, scripts: { prepare }, ...dependencies }),
  );
  copyFromCheckout(repository, ["scripts/npm_prepare.js", ".gitignore"]);
  world.write(
    `${repository}/scripts/build_library.js`,
    'import fs from "node:fs"; fs.cpSync("node_modules/typescript/package.json", "lib/built");',
  );
  await succeed(world, ["sh", "-c", "npm install --package-lock-only --ignore-scripts && git init -q"], repository);
  await commit(world, repository);
  return repository;
}

function commit(world, repository: string) {
  const line = "git add -A && git -c user.name=a -c user.email=a@example.com commit -qm a";
  return succeed(world, ["sh", "-c", line], repository);
}

/** The command in docs/install.md that matches this pattern. */
function documentedCommand(pattern: RegExp): string {
  return pattern.exec(fs.readFileSync(path.join(ROOT, "docs/install.md"), "utf8"))[0];
}

/** Commits a new file to the repository, and returns the command for a git URL that `self update` would print. */
async function prepareUpdate(world, repository: string, installed: string): Promise<string> {
  world.write(path.join(repository, "src/newer"), "");
  await commit(world, repository);
  const host = createHost({ env: { HOME: world.home }, self: ["bun", path.join(installed, "src/main.ts")] });
  const { update } = await findPackageManager(host);
  const hint = update.find((each) => each.includes("git URL")) ?? update[0];
  return /npm .*/.exec(hint)[0].replace("SOURCE", `git+file://${repository}`);
}

const NPM_VERSIONS = [
  { npm: "the npm beside node", PATH: env.PATH, options: FROM_GIT },
  { npm: "npm 12", PATH: `${findNpm12()}:${env.PATH}`, options: { ...FROM_GIT, needs: [...FROM_GIT.needs, "npm 12"] } },
];

for (const { npm, PATH, options } of NPM_VERSIONS) {
  const shell = (world, line: string, cwd: string) =>
    succeed(world, ["sh", "-c", line], cwd, { PATH, npm_config_prefix: path.join(world.base, "npm") });

  scenario(`${npm}: the documented global install from a git URL is complete, and can be updated`, async (world) => {
    const repository = await standInRepository(world);
    await shell(world, documentedCommand(/npm install -g [^#\n]*"git\+file:.*?"/), repository);
    const installed = path.join(world.base, "npm/lib/node_modules/rocup");
    const has = (name) => fs.existsSync(path.join(installed, name));
    const names = ["lib/built", "node_modules/needed/package.json", "node_modules/typescript", "src/newer"];
    assert.deepEqual(names.map(has), [true, true, false, false]);
    await shell(world, await prepareUpdate(world, repository, installed), world.home);
    assert.deepEqual(names.map(has), [true, true, false, true]);
  }, options);

  scenario(`${npm}: a project's install from a git URL is built, and can be updated`, async (world) => {
    world.write("package.json", "{}");
    const repository = await standInRepository(world);
    await shell(world, `npm install --allow-git=all git+file://${repository}`, world.project);
    const installed = path.join(world.project, "node_modules/rocup");
    const has = (name) => fs.existsSync(path.join(installed, name));
    assert.deepEqual(["lib/built", "src/newer"].map(has), [true, false]);
    await shell(world, await prepareUpdate(world, repository, installed), world.home);
    assert.deepEqual(["lib/built", "src/newer"].map(has), [true, true]);
  }, options);

  scenario(`${npm}: the documented install of a tarball works in a fresh clone`, async (world) => {
    await shell(world, documentedCommand(/npm install -g "\.\/.*?"/), await standInRepository(world));
    assert.ok(fs.existsSync(path.join(world.base, "npm/lib/node_modules/rocup/lib/built")));
  }, options);
}
