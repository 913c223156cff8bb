import type { Call, Span } from "./call.js";
import { type Damage, badArgument } from "./error.js";
import * as c from "./generated/header.js";
import { flag } from "./input.js";

const REPAIRS = {
  "missing-end": c.RLEKIT_REPAIR_MISSING_END,
  short: c.RLEKIT_REPAIR_SHORT,
  "damaged-row": c.RLEKIT_REPAIR_DAMAGED_ROW,
  clipped: c.RLEKIT_REPAIR_CLIPPED,
  "crossed-row": c.RLEKIT_REPAIR_CROSSED_ROW,
  framing: c.RLEKIT_REPAIR_FRAMING,
  salvaged: c.RLEKIT_REPAIR_SALVAGED,
};

/** C's SIZE_MAX. */
const NO_DAMAGE = 2 ** 32 - 1;

export type Repair = keyof typeof REPAIRS;

/** By default a decoder repairs the small faults that real files have, and throws if data is lost. */
export interface Policy {
  /** Throw an IRREGULAR error instead of making a repair. */
  strict?: boolean;
  /** Return what can be recovered from damaged or truncated data, and report the loss. */
  salvage?: boolean;
}

export interface Report {
  /** Bytes of the input that were used; what follows them is padding or other data. */
  srcUsed: number;
  /** Rows that the input held, damaged ones included. */
  rows: number;
  /** Rows whose pixels could not all be recovered. */
  damagedRows: number;
  /** How many repairs were made; 0 if the input follows its format exactly. */
  repairCount: number;
  /** The kinds of those repairs. */
  repairs: Repair[];
  /** The first loss, if there is any. */
  damage?: Damage;
}

export interface Decoded {
  /** Rows without gaps. */
  data: Uint8Array<ArrayBuffer>;
  report: Report;
}

/** @internal */
export function policyFlags({ strict, salvage }: Policy): number {
  if (strict && salvage) throw badArgument("strict and salvage exclude each other");
  return flag("strict", strict, c.RLEKIT_STRICT) | flag("salvage", salvage, c.RLEKIT_SALVAGE);
}

/** @internal */
export function decodeWithReport(
  call: Call,
  dst: Span,
  step: (out: [number, number, number], report: number) => number,
): Decoded {
  const address = call.struct(c.rlekit_report, { damage_row: NO_DAMAGE });
  const data = call.output(dst, (...out) => {
    const status = step(out, address);
    call.check(status, readReport(call, address).damage);
    return status;
  });
  return { data, report: readReport(call, address) };
}

function readReport(call: Call, address: number): Report {
  const found = call.fields(c.rlekit_report, address);
  return {
    srcUsed: found.src_used,
    rows: found.rows,
    damagedRows: found.damaged_rows,
    repairCount: found.repair_count,
    repairs: (Object.keys(REPAIRS) as Repair[]).filter((name) => found.repairs & REPAIRS[name]),
    ...(found.damage_row !== NO_DAMAGE && { damage: { row: found.damage_row, offset: found.damage_offset } }),
  };
}
