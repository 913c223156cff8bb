import * as c from "./generated/header.js";

/** The C library's statuses. Their numbers never change. */
export const Status = {
  DST_TOO_SMALL: c.RLEKIT_ERR_DST_TOO_SMALL,
  TRUNCATED: c.RLEKIT_ERR_TRUNCATED,
  CORRUPT: c.RLEKIT_ERR_CORRUPT,
  BAD_ARGUMENT: c.RLEKIT_ERR_BAD_ARGUMENT,
  LIMIT: c.RLEKIT_ERR_LIMIT,
  WORK_TOO_SMALL: c.RLEKIT_ERR_WORK_TOO_SMALL,
  UNSUPPORTED: c.RLEKIT_ERR_UNSUPPORTED,
  IRREGULAR: c.RLEKIT_ERR_IRREGULAR,
  CHECKSUM: c.RLEKIT_ERR_CHECKSUM,
  NOT_A_FRAME: c.RLEKIT_ERR_NOT_A_FRAME,
  UNKNOWN_VERSION: c.RLEKIT_ERR_UNKNOWN_VERSION,
  UNKNOWN_CODEC: c.RLEKIT_ERR_UNKNOWN_CODEC,
} as const;

/** Where a decoder found that data was lost. A bit error may lie before the place where it shows. */
export interface Damage {
  /** From 0. */
  row: number;
  /** The byte of the input. */
  offset: number;
}

/** What every function throws, for bad data and for bad arguments. */
export class RlekitError extends Error {
  override readonly name = "RlekitError";
  /** A value of {@link Status}. */
  readonly status: number;
  /** Its name there, such as "TRUNCATED". */
  readonly code: keyof typeof Status;
  /** Where the input is damaged. Only the decoders that return a report set this. */
  declare readonly damage?: Damage;

  constructor(status: number, message: string, damage?: Damage) {
    super(damage ? `${message}, at row ${damage.row} and byte ${damage.offset}` : message);
    if (damage) this.damage = damage;
    this.status = status;
    this.code = Object.entries(Status).find(([, value]) => value === status)?.[0] as keyof typeof Status;
  }
}

/** @internal */
export function badArgument(message: string): RlekitError {
  return new RlekitError(Status.BAD_ARGUMENT, message);
}
