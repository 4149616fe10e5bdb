/** Random package graphs, published as GitHub releases, in headers that a real compiler can check. */
import { bundle, members } from "./archives.ts";
import { packageRepository } from "./repositories.ts";

const VERSIONS = ["0.1.0", "0.1.1", "0.2.0", "1.0.0", "1.0.1", "1.1.0", "1.2.0", "1.10.0", "2.0.0"];

const record = (entries) =>
  entries.map((source, at) => `d${at}: ${source.startsWith("platform") ? source : `"${source}"`}`).join(", ");

export const packageHeader = (entries: string[] = []) => `package [] { ${record(entries)} }\n`;

export const platformHeader = (entries: string[] = []) =>
  `platform "" requires { main : U8 } exposes [] packages { ${record(entries)} } provides { "roc_main": for_host } ` +
  "targets: {}\n\nfor_host : () -> U8\nfor_host = || main\n";

export const appHeader = (platform: string, entries: string[] = []) =>
  `app [main] { ${
    [`pf: platform "${platform}"`, record(entries)].filter(Boolean).join(", ")
  } }\n\nmain : U8\nmain = 1\n`;

/** Returns a function that publishes a header as a release of a repository under `owner`, and returns its address. */
export function publisher(world, owner = "acme") {
  const repositories = new Map();
  let published = 0;
  return (
    name: string,
    tag: string,
    header = packageHeader(),
    { file = "main.roc", extra = {}, ...flags } = {},
  ): string => {
    if (!repositories.has(name)) repositories.set(name, packageRepository(world, `${owner}/${name}`));
    published++;
    const archive = bundle(members({ [file]: `${header}# ${owner} ${published}\n`, ...extra }));
    return repositories.get(name).release(tag, { archive, ...flags });
  };
}

interface GraphOptions {
  /** Adds what no release should have: apps as dependencies, bundles with no main.roc, replaced contents and the like. */
  oddities?: boolean;
  /** Packages name platforms, which only later compilers allow. */
  platformsInPackages?: boolean;
}

/**
 * Publishes a few libraries and a platform in several versions each, and writes a project in `folder`: a package, at
 * times a second one, and an app that may use them by path. Returns the roots' paths and the repositories' names.
 */
export function randomProject(world, random, folder: string, { oddities, platformsInPackages }: GraphOptions = {}) {
  const pick = (choices) => choices[random(choices.length)];
  const some = (choices, most) =>
    choices.length === 0 ? [] : Array.from({ length: random(most + 1) }, () => pick(choices));
  const rarely = () => oddities && random(40) === 0;
  const publish = publisher(world, folder);
  const names = ["ant", "bee", "cat", "dog"].slice(0, 2 + random(3));
  // Most versions are of one line, or few of them would ever meet.
  const version = () => random(4) === 0 ? pick(VERSIONS) : pick(VERSIONS.slice(3, 8));

  // A hash covers its header, so a release can only name those that were published before it.
  const [libraries, platforms, tags] = [[], [], new Set()];
  platforms.push(publish("platform", "1.0.0", platformHeader()));
  for (let left = 4 + random(9); left > 0; left--) {
    const name = random(6) === 0 ? "platform" : pick(names);
    const tag = random(10) === 0 ? pick(["0.9", "main"]) : rarely() ? pick(["0.0.0", "1.0.0-on-2.0.0"]) : version();
    const isTaken = tags.has(`${name} ${tag}`) || (name === "platform" && tag === "1.0.0");
    if (isTaken && !(oddities && random(6) === 0)) continue;
    tags.add(`${name} ${tag}`);
    const entries = some(libraries.filter((url) => random(5) === 0 || !url.includes(`/${name}/`)), 2);
    if (name === "platform") {
      platforms.push(publish(name, tag, platformHeader(entries)));
      continue;
    }
    if (platformsInPackages ? random(4) === 0 : rarely()) entries.unshift(`platform "${pick(platforms)}"`);
    if (rarely()) entries.push(pick(platforms));
    const header = rarely() ? appHeader(platforms[0]) : packageHeader(entries);
    libraries.push(publish(name, tag, header, { file: rarely() ? "package/main.roc" : "main.roc" }));
  }

  const roots = [];
  const write = (name, header) => roots.push(world.write(`${folder}/${name}`, header));
  const hasUtil = random(3) === 0;
  if (hasUtil) {
    write("util/main.roc", packageHeader([...some(libraries, 2), ...rarely() ? ["../package/main.roc"] : []]));
  }
  write(
    "package/main.roc",
    packageHeader([...some(libraries, 3), ...hasUtil ? [rarely() ? "../util" : "../util/main.roc"] : []]),
  );
  const paths = random(2) === 0 ? ["../package/main.roc"] : [];
  const platform = rarely() && libraries.length > 0 ? pick(libraries) : pick(platforms);
  write("examples/app.roc", appHeader(platform, [...some(libraries, 3), ...some(libraries, 1), ...paths]));
  return { roots, names: [...names, "platform"], libraries };
}

/** `NAME TAG` for each GitHub release that a file names, in order. */
export const releasesIn = (world, file = "main.roc"): string[] =>
  [...world.read(file).matchAll(/([\w-]+)\/releases\/download\/(.+?)\/\w+\.tar/g)].map(([, name, tag]) =>
    `${name} ${tag}`
  );
