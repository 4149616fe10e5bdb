/** A Debian 13 root with Wine and mingw in it. Debian 12's Wine starts neither Deno nor Bun. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fail, ROOT, run, say } from "../tools.ts";

const WINE_ROOT = process.env.ROCUP_WINE_ROOT ?? "/var/cache/rocup-wine";
const AS_ROOT = process.getuid?.() === 0 ? [] : ["sudo"];
const PACKAGES = ["tmux", "wine", "wine64", "gcc-mingw-w64-x86-64-win32"];

/** Written last, so that a set-up which was cut short is taken up again. */
const STAMP = path.join(WINE_ROOT, "ready");

/**
 * The mounts are private and the processes have their own namespace, so none of either outlives the command.
 * The command runs as the user who asked, who therefore owns whatever it writes in the checkout.
 */
const ENTER = `set -e
root=$1 checkout=$2 user=$3; shift 3
mount -t proc proc "$root/proc"
mount -t tmpfs tmpfs "$root/tmp"
mkdir -p "$root$checkout"
for folder in /dev /sys "$checkout"; do mount --rbind "$folder" "$root$folder"; done
mount --bind -o ro /etc/passwd "$root/etc/passwd"
chroot --userspec="$user" "$root" env -i -C "$checkout" PATH=/usr/sbin:/usr/bin HOME=/tmp LANG=C.UTF-8 "$@"`;

/** The command that runs `command` in the root, where the checkout is at its usual path and /tmp is empty. */
export function inWineRoot(command: string[]): string[] {
  const user = `${process.getuid?.()}:${process.getgid?.()}`;
  const isolated = ["unshare", "--mount", "--pid", "--fork", "--kill-child"];
  return [...AS_ROOT, ...isolated, "sh", "-c", ENTER, "sh", WINE_ROOT, path.resolve(ROOT), user, ...command];
}

export function prepareWineRoot(): void {
  if (process.platform !== "linux" || process.arch !== "x64") fail("Wine needs Linux on x86-64");
  if (fs.existsSync(STAMP)) return;
  say(`Setting up Wine in ${WINE_ROOT}; this is done once, and takes a few minutes`);
  if (!fs.existsSync(path.join(WINE_ROOT, "etc", "apt", "sources.list"))) bootstrap();
  for (const words of [["update"], ["install", "--yes", "--no-install-recommends", ...PACKAGES]]) {
    run([...AS_ROOT, "chroot", WINE_ROOT, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", ...words], {
      quiet: true,
    });
  }
  run([...AS_ROOT, "touch", STAMP]);
}

function bootstrap(): void {
  if (!fs.existsSync("/usr/sbin/debootstrap")) {
    run([...AS_ROOT, "apt-get", "update"], { quiet: true });
    run([...AS_ROOT, "apt-get", "install", "--yes", "debootstrap", "debian-archive-keyring"], { quiet: true });
  }
  run([...AS_ROOT, "/usr/sbin/debootstrap", "--variant=minbase", "trixie", WINE_ROOT, ...debianMirror()], {
    quiet: true,
  });
}

/** The mirror that this machine's apt uses. On another distribution there is none, and debootstrap chooses. */
function debianMirror(): string[] {
  const query = ["indextargets", "--format", "$(REPO_URI)", "Origin: Debian", "Label: Debian"];
  const { stdout } = spawnSync("apt-get", query, { encoding: "utf8" });
  return (stdout ?? "").split("\n").filter((address) => /^https?:/.test(address)).slice(0, 1);
}
