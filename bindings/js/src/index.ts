export * as dicom from "./dicom.js";
export * as fax from "./fax.js";
export * as frame from "./frame.js";
export * as mespotine from "./mespotine.js";
export * as mespotineFiltered from "./mespotine-filtered.js";
export * as mod2 from "./mod2.js";
export * as packbits from "./packbits.js";
export * as raster from "./raster.js";

export { type Damage, RlekitError, Status } from "./error.js";
export type { Bytes, Limit } from "./input.js";
export type { Layout, Shape } from "./picture.js";
export type { Decoded, Policy, Repair, Report } from "./report.js";
