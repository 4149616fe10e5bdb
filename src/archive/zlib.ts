import type Zlib from "node:zlib";

/** Not imported, since a bundler lifts every import to the top, where each command would pay to load it. */
export const zlib: typeof Zlib = process.getBuiltinModule("node:zlib");
