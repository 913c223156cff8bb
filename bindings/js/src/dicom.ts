import { Call } from "./call.js";
import { RLEKIT_DICOM_PLANAR } from "./generated/header.js";
import { type Bytes, type Limit, flag } from "./input.js";
import { SHAPE, checkNames } from "./options.js";
import { type Layout, type Shape, destination, source } from "./picture.js";
import { type Decoded, type Policy, decodeWithReport, policyFlags } from "./report.js";

/** `channels` is Samples per Pixel, and `bits` is Bits Allocated. Samples are little-endian. */
export interface Options {
  /** The pixels in memory are RRGGBB, not RGBRGB. The stream is the same either way. */
  planar?: boolean;
}

/** Writes one frame of RLE Lossless: the value of one item of Pixel Data. */
export function encode(data: Bytes, options: Layout & Options): Uint8Array<ArrayBuffer> {
  checkNames(options, [...SHAPE, "stride", "planar"]);
  return Call.run((call) => {
    const flags = planarFlag(options);
    const { src, image } = source(call, data, options, flags !== 0);
    const dst = call.room(call.c.rlekit_dicom_bound(image, flags));
    return call.output(dst, (...out) => call.c.rlekit_dicom_encode(...src, ...out, image, flags));
  });
}

/** Decodes one frame, from its 64-byte header on. */
export function decode(coded: Bytes, options: Shape & Options & Policy & Limit): Decoded {
  checkNames(options, [...SHAPE, "planar", "strict", "salvage", "maxSize"]);
  return Call.run((call) => {
    const flags = planarFlag(options) | policyFlags(options);
    const src = call.input(coded);
    const { dst, image } = destination(call, options);
    return decodeWithReport(call, dst, (out, report) => call.c.rlekit_dicom_decode(...src, ...out, image, flags, report));
  });
}

function planarFlag(options: Options): number {
  return flag("planar", options.planar, RLEKIT_DICOM_PLANAR);
}
