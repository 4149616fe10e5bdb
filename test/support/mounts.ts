import assert from "node:assert/strict";

/** Gives the rest of the test a mount table of its own, and returns a way to run shell commands in it. */
export async function privateMounts(world) {
  const holder = world.spawn(["unshare", "-rm", "sh", "-c", "echo ready; exec sleep 3600"]);
  await holder.saw(/ready/);
  const under = [
    "nsenter",
    "-t",
    String(holder.child.pid),
    "-U",
    "-m",
    "--preserve-credentials",
    `--wdns=${world.project}`,
  ];
  async function shell(line: string) {
    const { status, all } = await world.exec([...under, "sh", "-c", line]);
    assert.equal(status, 0, all);
    return all;
  }
  return { under, shell };
}

/** Has strace make a system call fail. */
export const injecting = (fault) => ({
  under: [
    "strace",
    "-f",
    "--seccomp-bpf",
    "-o",
    "/dev/null",
    "-e",
    `trace=${fault.split(":")[0]}`,
    "-e",
    `inject=${fault}`,
  ],
});
