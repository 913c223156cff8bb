import { decodeBytes, encodeBytes } from "./bytes.js";
import type { Bytes, Limit } from "./input.js";

/** Mespotine RLE: never more than 32 bytes longer than the data. */
export function encode(data: Bytes): Uint8Array<ArrayBuffer> {
  return encodeBytes("mespotine", data);
}

/** The format has no end mark, so a stream that is cut between two runs gives fewer bytes and no error. */
export function decode(coded: Bytes, options: Limit = {}): Uint8Array<ArrayBuffer> {
  return decodeBytes("mespotine", coded, options);
}
