import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { findTool } from "./needs.ts";
import { until } from "./until.ts";

/** Starts nginx with what `configure` gives for its `http` block, and returns its address. */
export async function startNginx(world, configure: (port: number) => string): Promise<string> {
  const port = await world.freePort();
  const folder = fs.mkdtempSync(path.join(world.base, "nginx-"));
  const temporaries = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path temp;`);
  const settings = world.write(
    path.join(folder, "nginx.conf"),
    `daemon off; master_process off; pid pid; user ${os.userInfo().username}; events {}
     http { access_log off; ${temporaries.join(" ")}\n${configure(port)} }`,
  );
  world.spawn([findTool("nginx"), "-p", folder, "-e", "stderr", "-c", settings]);
  const url = `http://127.0.0.1:${port}`;
  await until(() => fetch(url).then((response) => response.text().then(() => true), () => false));
  return url;
}
