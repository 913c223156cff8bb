import { decodeBytes, encodeBytes } from "./bytes.js";
import { Call } from "./call.js";
import type { Bytes, Limit } from "./input.js";
import { SHAPE, checkNames } from "./options.js";
import { type Layout, type Shape, destination, source } from "./picture.js";
import { type Decoded, type Policy, decodeWithReport, policyFlags } from "./report.js";

/** Packs the data as one row. */
export function encode(data: Bytes): Uint8Array<ArrayBuffer> {
  return encodeBytes("packbits", data);
}

/** Decodes every packet. */
export function decode(coded: Bytes, options: Limit = {}): Uint8Array<ArrayBuffer> {
  return decodeBytes("packbits", coded, options);
}

/** Packs each row separately, as TIFF requires in a strip or tile. */
export function encodeRows(data: Bytes, layout: Layout): Uint8Array<ArrayBuffer> {
  checkNames(layout, [...SHAPE, "stride"]);
  return Call.run((call) => {
    const { src, image } = source(call, data, layout);
    const dst = call.room(call.c.rlekit_packbits_rows_bound(image));
    return call.output(dst, (...out) => call.c.rlekit_packbits_encode_rows(...src, ...out, image));
  });
}

/** Decodes a TIFF strip or tile, and ignores what follows its last row. */
export function decodeRows(coded: Bytes, options: Shape & Policy & Limit): Decoded {
  checkNames(options, [...SHAPE, "strict", "salvage", "maxSize"]);
  return Call.run((call) => {
    const src = call.input(coded);
    const { dst, image } = destination(call, options);
    const flags = policyFlags(options);
    return decodeWithReport(call, dst, (out, report) =>
      call.c.rlekit_packbits_decode_rows(...src, ...out, image, flags, report),
    );
  });
}
