import { RocupError } from "../../system/base/errors.ts";
import { BadContentError } from "../../system/net/download.ts";
import { NetworkError } from "../../system/net/errors.ts";
import type { Context } from "../cache/context.ts";
import type { Identity } from "./identity.ts";
import type { Build } from "./release.ts";
import { resolveRelease } from "./resolve.ts";
import { parseVersion } from "./version.ts";

/**
 * An asset can be uploaded again, and then no longer matches the checksum or the address in a list or a receipt that rocup saved.
 * So before a download is called damaged its checksum is looked up once more, and a new one gets one more try.
 */
export async function withFreshChecksum<T>(
  context: Context,
  { release, build }: { release: Identity; build: Build },
  download: (build: Build) => Promise<T>,
): Promise<T> {
  try {
    return await download(build);
  } catch (error) {
    const hasMoved = error instanceof NetworkError && error.status === 404;
    if (!(error instanceof BadContentError) && !hasMoved) throw error;
    // An exact version is never answered from what was seen before, so long as there is anyone to ask.
    const fresh = await resolveRelease(context, parseVersion(release.version), build.target).catch((failure) => {
      if (!(failure instanceof RocupError)) throw failure;
      error.details.push(`the checksum could not be looked up again: ${failure.message}`);
    });
    if (!fresh?.build.sha256 || (fresh.build.sha256 === build.sha256 && fresh.build.url === build.url)) throw error;
    context.log.note(`${build.name} has been uploaded again; using its new checksum`);
    return await download(fresh.build);
  }
}
