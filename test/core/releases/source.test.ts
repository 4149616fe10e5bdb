/** With a web `mirror` and `github-api` both set, one request tells a mirror from a relay. */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { secondServer } from "../../support/network.ts";
import { NEW, OLD, scenario } from "../../support/world.ts";

scenario("a relay is asked for releases.json once, and only by a command that needs releases", async (world) => {
  world.publish();
  const relay = await secondServer(world);
  const { url } = world.server.package("Json");
  for (const [file, bytes] of world.server.files) relay.files.set(`/${new URL(url).host}${file}`, bytes);
  world.env.ROCUP_MIRROR = relay.url;
  await world.ok(`fetch ${url}`);
  assert.deepEqual(relay.take(/releases\.json/), []);
  await world.ok("list --remote");
  assert.deepEqual(relay.take(), ["/releases.json"]);
});

scenario("a mirror whose releases.json disappears during a command does not become a relay", async (world) => {
  world.publish();
  await world.ok(`mirror out --roc ${OLD} --roc ${NEW}`);
  const mirror = await secondServer(world);
  mirror.intercept = (request, response) => {
    const file = path.join(world.project, "out", decodeURIComponent(request.url));
    if (!fs.existsSync(file)) return false;
    response.end(fs.readFileSync(file));
    if (request.url === "/releases.json") fs.rmSync(file);
    return true;
  };
  world.server.take();
  await world.fails(`install ${OLD} ${NEW}`, /releases\.json answered 404/, { env: { ROCUP_MIRROR: mirror.url } });
  assert.deepEqual(await world.installed(), ["123c5d7"]);
  assert.deepEqual(world.server.take(), []);
});
