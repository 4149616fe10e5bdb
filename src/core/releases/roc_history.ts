/**
 * The days on which Roc changed in a way that rocup has to know about, oldest first. A nightly is compared with these
 * by its day. A name that ends in `_SINCE` is the first day of a behaviour. One that ends in `_UNTIL` is the last day on
 * which the old behaviour was seen, for a change whose exact day is not known.
 */
import { MiB } from "../../system/base/limits.ts";

/** `Task` became a builtin just before this day, and alpha1 still has it. alpha1 cannot build older code. */
export const ALPHA1_SYNTAX_SINCE = "2024-09-01";

/** No published compiler is older than this. */
export const RELEASES_SINCE = "2025-01-01";

/** The first nightly of the current compiler. Before this day there was only the old compiler. */
export const NIGHTLIES_SINCE = "2025-10-24";

/** The compiler chooses among the versions of a package. rocup does not know the rules of earlier nightlies. */
export const RESOLVES_VERSIONS_SINCE = "2026-06-13";

/** The compiler reads `roc:` in a header as a pin. Earlier compilers take it for the path of a package. */
export const HEADER_PINS_SINCE = "2026-08-02";

/** A nightly's tag has its month as a number. Earlier tags have the month's name. */
export const NUMERIC_TAGS_SINCE = "2026-08-06";

/** An `app` header has to name a platform. */
export const APPS_NEED_PLATFORM_UNTIL = "2026-08-22";

/** Compilers up to this day limit a platform to `MAX_TREE_BYTES`. Later ones allow `MAX_PLATFORM_TREE_BYTES`. */
export const SMALL_PLATFORMS_UNTIL = "2026-08-22";

/** A package may name a platform. */
export const PLATFORMS_IN_PACKAGES_SINCE = "2026-09-07";

/** The compiler's default limit on the unpacked size of one package. A platform is exempt. */
export const MAX_PACKAGE_BYTES = 10 * MiB;

/** The compiler's default limit on the unpacked size of a direct dependency together with all that it needs. */
export const MAX_TREE_BYTES = 100 * MiB;

/** The same limit for a platform, in compilers after `SMALL_PLATFORMS_UNTIL`. */
export const MAX_PLATFORM_TREE_BYTES = 512 * MiB;
