/** Builds archives byte by byte, so that tests can write what no well-behaved library would. */
import { createHash } from "node:crypto";
import zlib from "node:zlib";
import { zipSync } from "fflate";
import { createBLAKE3 } from "hash-wasm";

export interface Member {
  name: string;
  body?: string | Uint8Array;
  mode?: number;
  /** The ustar type flag: 0 file, 1 hard link, 2 symlink, 5 folder, x pax, L GNU long name. */
  type?: string;
  link?: string;
  /** The size that the header claims. */
  size?: number;
}

/** In the dialect of `roc bundle`: all-NUL owner, time 0, and a checksum padded with spaces. */
export function tarHeader({ name, body = "", mode = 0o644, type = "0", link = "", size }: Member): Buffer {
  const header = Buffer.alloc(512);
  const octal = (value, digits) => value.toString(8).padStart(digits, "0");
  header.write(name, 0, 100);
  header.write(octal(mode, 7), 100);
  header.write(octal(size ?? Buffer.byteLength(body), 11), 124);
  header.write(octal(0, 11), 136);
  header.write(" ".repeat(8) + type, 148);
  header.write(link, 157, 100);
  header.write("ustar\x0000", 257);
  header.write(`${header.reduce((sum, byte) => sum + byte, 0).toString(8).padStart(7, " ")}\0`, 148);
  return header;
}

export function tar(members: Member[]): Buffer {
  const blocks = members.flatMap((member) => {
    const body = Buffer.from(member.body ?? "");
    return [tarHeader(member), body, Buffer.alloc(-body.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

export function members(files: Record<string, string | Uint8Array>): Member[] {
  return Object.entries(files).map(([name, body]) => ({ name, body }));
}

export function paxName(name: string): Member {
  const record = ` path=${name}\n`;
  const length = Buffer.byteLength(record);
  return { name: "pax", type: "x", body: `${length + String(length + String(length).length).length}${record}` };
}

export function zip(entries: Member[], options = {}): Buffer {
  const files = entries.map(({ name, body = "" }) => [name, new Uint8Array(Buffer.from(body))]);
  return Buffer.from(zipSync(Object.fromEntries(files), { mtime: new Date("2026-01-01"), ...options }));
}

export const sha256 = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("hex");

const hasher = await createBLAKE3();
export const blake3 = (bytes: string | Uint8Array) => Buffer.from(hasher.init().update(bytes).digest("binary"));

export function base58(digest: Uint8Array): string {
  const alphabet = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
  const digits: number[] = [];
  for (let carry of digest) {
    for (let place = 0; place < digits.length || carry > 0; place++) {
      carry += (digits[place] ?? 0) * 256;
      digits[place] = carry % 58;
      carry = Math.floor(carry / 58);
    }
  }
  return digits.reverse().map((digit) => alphabet[digit]).join("");
}

export interface Bundle {
  hash: string;
  name: string;
  bytes: Buffer;
}

/** Names any bytes as today's compiler would, whether or not they are a sound archive. */
export function namedByHash(bytes: Buffer): Bundle {
  const hash = base58(blake3(bytes));
  return { hash, name: `${hash}.tar.zst`, bytes };
}

export function bundle(entries: Member[], format = "tar.zst"): Bundle {
  const plain = tar(entries);
  if (format === "tar.zst") return namedByHash(zlib.zstdCompressSync(plain));
  const hash = blake3(plain).toString("base64url");
  const compress = { "tar": (bytes) => bytes, "tar.gz": zlib.gzipSync, "tar.br": zlib.brotliCompressSync }[format];
  return { hash, name: `${hash}.${format}`, bytes: compress(plain) };
}
