/** Three real nightlies, newest first. */

export const NEW = "nightly-2026-08-22-db56022";
export const MID = "nightly-2026-08-21-90da19f";
export const OLD = "nightly-2026-July-31-123c5d7";
