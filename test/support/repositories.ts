/** Projects shaped like real Roc repositories, and packages that are published as GitHub releases. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { bundle, members } from "./archives.ts";
import { walk } from "./walk.ts";

/** Makes the project a git repository whose last commit is of this day or time, and holds these paths. */
export async function commitOn(world, day: string, paths: string[] = []) {
  const date = day.includes("T") ? day : `${day}T12:00:00Z`;
  const identity = "-c user.name=test -c user.email=test@localhost";
  const script = `git init -q && git add ${paths.join(" ")} && git ${identity} commit -q --allow-empty -m test`;
  const { status, all } = await world.exec(["sh", "-c", script], { env: { GIT_COMMITTER_DATE: date } });
  assert.equal(status, 0, all);
}

export function flakeLock(world, commit: string, day: string, original = {}) {
  const locked = { owner: "roc-lang", repo: "roc", rev: commit.padEnd(40, "0"), lastModified: Date.parse(day) / 1000 };
  const nixpkgs = { locked: { owner: "nixos", repo: "nixpkgs", rev: "f".repeat(40), lastModified: 1 } };
  world.write("flake.lock", JSON.stringify({ nodes: { nixpkgs, roc: { locked, original }, root: {} } }));
}

/** The name and bytes of every file in the project. */
export function snapshot(world) {
  return walk(world.project).map((file) => [file, fs.readFileSync(path.join(world.project, file), "latin1")]);
}

/** A repository on the loopback GitHub. `release` publishes a package, or with `names` several, and returns its URL. */
export function packageRepository(world, repository: string) {
  const releases = [];
  const earlier = world.server.intercept;
  world.server.intercept = (request, response) => {
    const [, tag] = new RegExp(`^/repos/${repository}/releases(?:/tags/(.+)|\\?.*)$`).exec(request.url) ?? [null, null];
    if (tag === null) return earlier(request, response);
    const body = tag ? releases.find(({ tag_name }) => tag_name === decodeURIComponent(tag)) : releases;
    return response.writeHead(body ? 200 : 404).end(JSON.stringify(body ?? {}));
  };
  function release(
    tag: string,
    { spelled = tag, format = "tar.zst", names = [""], header = "package [] {}", archive, ...flags } = {},
  ) {
    const urls = names.map((prefix, index) => {
      const built = archive ?? bundle(members({ "main.roc": `${header} # ${repository} ${tag} ${index}\n` }), format);
      return world.server.serve({ ...built, name: prefix + built.name }, `/${repository}/releases/download/${tag}`)
        .url.replace(`/download/${tag}/`, `/download/${spelled}/`)
        .replace(world.server.url, world.server.origins?.web ?? world.server.url);
    });
    const docs = `${world.server.url}/${repository}/releases/download/${tag}/docs.tar.gz`;
    releases.push({ tag_name: tag, ...flags, assets: [docs, ...urls].map((url) => ({ browser_download_url: url })) });
    return urls[0];
  }
  return { release };
}

/** Serves a repository's files at these tags, as GitHub's API does. */
export function serveSource(world, repository: string, tags: Record<string, Record<string, string>>) {
  const earlier = world.server.intercept;
  world.server.intercept = (request, response) => {
    const url = new URL(request.url, world.server.url);
    const [, tag, file] =
      new RegExp(`^/repos/${repository}/(?:git/trees/(.+)|contents/(.+))$`).exec(decodeURIComponent(url.pathname)) ??
        [];
    const files = tags[tag ?? url.searchParams.get("ref")];
    if (!files) return earlier(request, response);
    const tree = Object.entries(files).map(([path, text]) => ({ path, type: "blob", size: text.length }));
    const content = file && Buffer.from(files[file]).toString("base64").replace(/.{60}/g, "$&\n");
    return response.end(JSON.stringify(tag ? { tree } : { encoding: "base64", content }));
  };
}
