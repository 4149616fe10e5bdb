import assert from "node:assert/strict";
import zlib from "node:zlib";
import fc from "fast-check";
import { decompress } from "../../../src/system/archive/decompress.ts";
import { RocupError } from "../../../src/system/base/errors.ts";
import { property } from "../../support/properties.ts";

const frames = fc.array(fc.uint8Array({ maxLength: 200 }), { minLength: 1, maxLength: 3 });

property("a changed or cut zstd stream is refused, or decodes as the whole of it does", [
  frames,
  fc.nat(),
  fc.option(fc.nat(255), { freq: 3 }),
  fc.boolean(),
], async (pieces, place, byte, isAtFrameEnd, reach) => {
  const checked = { params: { [zlib.constants.ZSTD_c_checksumFlag]: 1 } };
  const packed = pieces.map((piece) => zlib.zstdCompressSync(piece, checked));
  const whole = Buffer.concat(packed);
  const at = byte === null && isAtFrameEnd && packed.length > 1 ? packed[0].length : place % whole.length;
  const spoiled = byte === null ? whole.subarray(0, at) : Buffer.from(whole).fill(byte, at, at + 1);
  const output = await Array.fromAsync(decompress("tar.zst", ReadableStream.from([spoiled])))
    .catch((error) => assert.ok(error instanceof RocupError, error));
  // A cut between two frames is a whole, shorter stream, which only the hash can tell from the original.
  const prefixes = pieces.map((_, count) => Buffer.concat(pieces.slice(0, count + 1)));
  if (output) assert.ok(prefixes.some((prefix) => prefix.equals(Buffer.concat(output))));
  reach(byte === null ? "a refused cut" : "a refused change", !output);
  reach("a cut between frames", output && byte === null && at > 0);
}, { reaches: ["a refused cut", "a refused change", "a cut between frames"] });
