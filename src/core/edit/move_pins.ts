/** The changes that make pins name another compiler. */
import type { PinChange } from "../headers/edit_entries.ts";
import { writtenPin } from "../headers/find_pin.ts";
import { isVersionFile } from "../headers/version_file.ts";
import type { Identity } from "../releases/identity.ts";
import { withoutSafeSuffix } from "../releases/version.ts";
import { whyNotInHeader } from "../workspace/header_pins.ts";

/** A file, and the pin that it held when it was read. */
export interface WrittenPin {
  file: string;
  text?: string;
}

export function writtenPins(files: string[]): WrittenPin[] {
  return files.map((file) => ({ file, text: writtenPin(file) }));
}

/** A header loses the entry if that compiler cannot read one. */
export function movePins(pins: WrittenPin[], compiler: Identity): PinChange[] {
  const inHeader = whyNotInHeader(compiler) ? undefined : compiler.version;
  return pins.map((pin) => {
    if (!isVersionFile(pin.file)) return pinChange(pin, inHeader);
    if (!holdsCommit(pin) || compiler.kind !== "nightly") return pinChange(pin, compiler.version);
    return pinChange(pin, pin.text.toLowerCase().startsWith(compiler.name) ? pin.text : compiler.name);
  });
}

/** With `to` undefined, the pin is removed. */
export function pinChange({ file, text }: WrittenPin, to: string | undefined): PinChange {
  return { kind: "pin", file, from: text, to };
}

/** Some projects pass the commit in their `.roc-version` to git, where a tag of the nightlies means nothing. */
function holdsCommit(pin: WrittenPin): pin is Required<WrittenPin> {
  return isVersionFile(pin.file) && /^[0-9a-f]{7,40}$/i.test(pin.text ?? "");
}

/** Why a pin could not keep its form if it moved to this compiler. */
export function whyFormIsLost(pin: WrittenPin, { kind, name, version }: Identity): string | undefined {
  if (!holdsCommit(pin) || pin.text.toLowerCase().startsWith(name)) return undefined;
  if (kind !== "nightly") return `${pin.file} holds a commit, and ${version} is not named by one`;
  const digits = withoutSafeSuffix(name).length;
  return pin.text.length > digits
    ? `${pin.file} holds ${pin.text.length} digits of a commit, and the tag ${version} gives only ${digits}`
    : undefined;
}
