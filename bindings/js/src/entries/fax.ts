export * from "../fax.js";
export { type Damage, RlekitError, Status } from "../error.js";
export type { Bytes, Limit } from "../input.js";
export type { Decoded, Policy, Repair, Report } from "../report.js";
