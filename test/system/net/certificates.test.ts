import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { isDownload, secureServer } from "../../support/network.ts";
import { endToEnd } from "../../support/world.ts";

endToEnd("a company certificate is refused until SSL_CERT_FILE names it", async (world) => {
  const { authority, secure } = await secureServer(world);
  await world.fails("install nightly", /certificate is not trusted[^]*SSL_CERT_FILE/, {
    env: { ROCUP_GITHUB_API: secure.url },
  });
  const env = { ROCUP_GITHUB_API: secure.url, SSL_CERT_FILE: authority.file };
  await world.ok("install nightly", { env });
}, { needs: ["openssl"] });

endToEnd("https never falls back to http", async (world) => {
  const { authority, secure } = await secureServer(world);
  const env = { ROCUP_GITHUB_API: secure.url, SSL_CERT_FILE: authority.file };
  secure.intercept = (request, response) =>
    isDownload(request) && response.writeHead(302, { location: world.server.url }).end();
  await world.fails("install nightly --force", /redirects to plain http/, { env });
  assert.deepEqual(world.server.take(), []);
}, { needs: ["openssl"] });

endToEnd("a company certificate works from the system's store", async (world) => {
  const { authority, secure } = await secureServer(world);
  const store = path.dirname(world.write("certs/ca-certificates.crt", fs.readFileSync(authority.file)));
  const under = ["unshare", "-rm", "sh", "-c", 'mount --bind "$0" /etc/ssl/certs && exec "$@"', store];
  await world.ok("install nightly", { under, env: { ROCUP_GITHUB_API: secure.url } });
}, { needs: ["openssl", "mounts"] });
