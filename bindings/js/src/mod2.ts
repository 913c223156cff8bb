import { decodeBytes, encodeBytes } from "./bytes.js";
import type { Bytes, Limit } from "./input.js";

/** Maniscalco's mod2 RLE, as one block. */
export function encode(data: Bytes): Uint8Array<ArrayBuffer> {
  return encodeBytes("mod2", data);
}

/** Restores one whole block. */
export function decode(coded: Bytes, options: Limit = {}): Uint8Array<ArrayBuffer> {
  return decodeBytes("mod2", coded, options);
}
