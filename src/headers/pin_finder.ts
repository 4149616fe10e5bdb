import { path } from "../host/paths.ts";
import { type Pin, readPin } from "./find_pin.ts";
import type { Header } from "./header.ts";
import { MAIN_FILE } from "./read_header.ts";
import { VERSION_FILE } from "./version_file.ts";

/** Returns a function that finds a file's pin as `findPin` does, but reads each folder's files once for all of them. */
export function pinFinder(headers = new Map<string, Header>()): (file: string) => Pin | undefined {
  const byFolder = new Map<string, Pin | undefined>();
  const pinIn = (file: string): Pin | undefined => {
    const header = headers.get(file);
    return header ? headerPin(file, header) : readPin(file);
  };
  function folderPin(folder: string): Pin | undefined {
    if (byFolder.has(folder)) return byFolder.get(folder);
    const parent = path.dirname(folder);
    const pin = pinIn(path.join(folder, MAIN_FILE)) ?? readPin(path.join(folder, VERSION_FILE)) ??
      (parent === folder ? undefined : folderPin(parent));
    byFolder.set(folder, pin);
    return pin;
  }
  return (file) => pinIn(file) ?? folderPin(path.dirname(file));
}

export function headerPin(file: string, { pin }: Header): Pin | undefined {
  // Reading it again raises the error for a pin that is malformed.
  return pin && ("why" in pin ? readPin(file) : { file, ...pin });
}
