/** The compilers' trees in a cache. */
import fs from "node:fs";
import path from "node:path";
import type { World } from "./world.ts";

export const treeOf = (world: World, name: string) => path.dirname(fs.realpathSync(world.inCache("compiler", name)));

export const trees = (world: World) => fs.readdirSync(world.inCache("compiler/.files"));
