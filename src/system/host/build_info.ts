import manifest from "../../../package.json" with { type: "json" };

/** Filled in by the bundler; not defined when rocup runs from its source. */
declare const ROCUP_BUILD: { version: string; distUrl: string | null } | undefined;

const build = typeof ROCUP_BUILD === "undefined" ? undefined : ROCUP_BUILD;

export const ROCUP_VERSION: string = build?.version ?? manifest.version;

/** Where this build was published, and so where `self update` looks. */
export const DIST_URL: string | undefined = build?.distUrl ?? undefined;
