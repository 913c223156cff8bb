export * from "../mespotine.js";
export { type Damage, RlekitError, Status } from "../error.js";
export type { Bytes, Limit } from "../input.js";
