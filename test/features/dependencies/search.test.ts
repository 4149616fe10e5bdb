import assert from "node:assert/strict";
import { after } from "../../support/caches.ts";
import { LIST, servePackageList } from "../../support/package_list.ts";
import { snapshot } from "../../support/repositories.ts";
import { scenario } from "../../support/world.ts";

const found = async (world, line, options?) => (await world.json(line, options)).map(({ repository }) => repository);

scenario("search matches every word in names and descriptions, ignoring case, names first", async (world) => {
  const served = servePackageList(world);
  served.markdown = LIST.replace("- [acme/json]", "- [z/first](https://github.com/z/first): Not JSON\n$&");
  assert.deepEqual(await found(world, "search JsOn"), ["acme/json", "z/first", "acme/csv"]);
  assert.deepEqual(await world.json("search acme command-LINE"), [
    { repository: "acme/cli", kind: "platform", description: "Command-line apps", url: "https://github.com/acme/cli" },
  ]);
  assert.equal((await found(world, "search")).length, 5);
  assert.deepEqual(served.queries, []);
});

scenario("search goes by a link's URL, and offers no command for a folder or another host", async (world) => {
  servePackageList(world).markdown = `## Packages
- [roc-lang/http](https://github.com/someone/else.git): HTTP
- [acme/sub](https://github.com/acme/mono/tree/main/sub): HTTP
- [acme/far](https://github.com.example.org/acme/far): HTTP
- [more](https://github.com/topics/roc): HTTP
- [acme/odd](https://github.com/acme/x;id): HTTP
`;
  const { stdout } = await world.ok("search http");
  assert.deepEqual(stdout.match(/rocup .*/g), ["rocup add someone/else"]);
  assert.match(stdout, /^acme\/mono \(package\)[^]*^github\.com\.example\.org\/acme\/far /m);
});

scenario("the list is downloaded once a day, and its copy serves offline and after a failure", async (world) => {
  const served = servePackageList(world);
  await world.fails("search json --offline", /cannot read the list of packages: .*offline/);
  await world.ok("search");
  served.markdown += "## Packages\n- [acme/new](https://github.com/acme/new)\n";
  world.server.take();
  assert.equal((await found(world, "search", after(0.9))).length, 4);
  assert.equal((await found(world, "search --offline", after(30))).length, 4);
  assert.deepEqual(await found(world, "search yaml --offline"), []);
  assert.deepEqual(world.server.take(), []);
  assert.equal((await found(world, "search", after(1.1))).length, 5);
  for (served.markdown of [undefined, "<html>Log in</html>", "# Moved"]) {
    const { stdout, stderr } = await world.ok("search new", after(3));
    assert.match(stdout, /^acme\/new/);
    assert.match(stderr, /^warning: cannot download the list of packages, so its copy of/);
  }
});

scenario("GitHub's search stands in when the list has no match or cannot be read", async (world) => {
  const served = servePackageList(world);
  served.found.push({ full_name: "yaml/x; rm -rf" }, { full_name: "yaml/x/y" }, {
    full_name: "a/yaml",
    description: "\x1b[2Jb\nc",
  });
  const { markdown } = served;
  for (served.markdown of [undefined, markdown]) {
    const { stdout, stderr } = await world.ok("search yaml parser --json");
    assert.deepEqual(JSON.parse(stdout), [
      {
        repository: "other/roc-yaml",
        kind: null,
        description: "YAML for Roc",
        url: "https://github.com/other/roc-yaml",
      },
      { repository: "a/yaml", kind: null, description: "[2Jb c", url: "https://github.com/a/yaml" },
    ]);
    assert.match(stderr, /from GitHub's search, and not from roc-awesome/);
    assert.equal(/cannot read the list/.test(stderr), served.markdown === undefined);
  }
  assert.equal(served.queries[0], "yaml parser language:Roc");
  served.found = undefined;
  assert.match((await world.ok("search yaml")).stderr, /cannot search GitHub[^]*Nothing matches in roc-awesome\n/);
});

scenario("search fails when neither the list nor GitHub's search can be read", async (world) => {
  Object.assign(servePackageList(world), { markdown: undefined, found: undefined });
  await world.fails("search json", /cannot read the list of packages[^]*cannot search GitHub/);
});

scenario("with a mirror, search asks only the server that package-index names", async (world) => {
  servePackageList(world);
  const env = { ROCUP_MIRROR: world.base };
  await world.fails("search json", /rocup asks no other server[^]*config set package-index/, { env });
  world.app({});
  await world.fails("add json", /has no owner/, { env, status: 2 });
  assert.deepEqual(world.server.take(), []);

  await world.ok(`config set package-index ${world.server.url.replace("//", "//me:secret@")}/list.md`);
  const { all } = await world.ok("search csv", { env });
  assert.doesNotMatch(all, /secret|roc-awesome/);
  assert.deepEqual(await found(world, "search yaml", { env }), []);
  assert.deepEqual(world.server.requests.map(({ path, headers }) => [path, headers.authorization]), [
    ["/list.md", `Basic ${btoa("me:secret")}`],
  ]);
});

scenario("package-index can be a file, which is read afresh each time", async (world) => {
  world.write("list.md", Buffer.from(`\uFEFF${LIST}`, "utf16le"));
  await world.ok("config set package-index list.md");
  assert.deepEqual(await found(world, "search cli --offline", { cwd: world.home }), ["acme/cli"]);
  world.write("list.md", "No links");
  await world.fails("search cli --offline", /list\.md lists no packages/);
});

scenario("a name without an owner gets the full command for each match, and nothing is picked", async (world) => {
  servePackageList(world);
  world.app({});
  const before = snapshot(world);
  const commands = async (line) =>
    (await world.fails(line, /has no owner/, { status: 2 })).stderr.match(/(?<=: )rocup .*/g);
  assert.deepEqual(await commands("add json@1.0.0 main.roc --as j"), [
    "rocup add acme/json@1.0.0 main.roc --as j",
    "rocup add acme/csv@1.0.0 main.roc --as j",
    "rocup search json",
  ]);
  assert.deepEqual(await commands("new tool --platform acme"), [
    "rocup new tool --platform acme/cli",
    "rocup search acme",
  ]);
  assert.deepEqual(await commands("info csv"), ["rocup info acme/csv", "rocup search csv"]);
  assert.deepEqual([snapshot(world), world.server.take(/releases/)], [before, []]);
});

scenario("with an Enterprise server, the command for a package on github.com names that host", async (world) => {
  const ROCUP_PACKAGE_INDEX = world.write("list.md", `${LIST}\n## Packages\n- [json](${world.server.url}/corp/json)\n`);
  const env = { ROCUP_PACKAGE_INDEX, ROCUP_GITHUB_API: `${world.server.url}/api/v3` };
  const { stdout } = await world.ok("search /json --offline", { env });
  assert.deepEqual(stdout.match(/rocup .*/g), ["rocup add github.com/acme/json", "rocup add corp/json"]);
});

scenario("a list that was downloaded at a wrong, later time is downloaded again", async (world) => {
  const served = servePackageList(world);
  await world.ok("search", after(400));
  served.markdown = "- [acme/new](https://github.com/acme/new)";
  assert.deepEqual(await found(world, "search"), ["acme/new"]);
});
