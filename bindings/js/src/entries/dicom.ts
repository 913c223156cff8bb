export * from "../dicom.js";
export { type Damage, RlekitError, Status } from "../error.js";
export type { Bytes, Limit } from "../input.js";
export type { Layout, Shape } from "../picture.js";
export type { Decoded, Policy, Repair, Report } from "../report.js";
