import { Call, type Span } from "./call.js";
import { Status, badArgument } from "./error.js";
import { rlekit_image } from "./generated/header.js";
import type { Bytes, Limit } from "./input.js";
import { SHAPE, checkNames } from "./options.js";
import { type Layout, type Shape, destination, rowOf, source } from "./picture.js";

export interface Previous {
  /**
   * An earlier picture with the same layout. Each row is then coded against the same row of that picture, instead of
   * the row above. The stream does not record this, so pass the same pixels to both `encode` and `decode`, or to
   * neither. A mismatch can give wrong pixels without an error.
   */
  previous?: Bytes;
}

/** Encodes a picture with up to 8 bytes per pixel. RGB565 is `bits: 16`. The stream does not record the shape. */
export function encode(data: Bytes, options: Layout & Previous): Uint8Array<ArrayBuffer> {
  checkNames(options, [...SHAPE, "stride", "previous"]);
  return Call.run((call) => {
    const { src, image } = source(call, data, options);
    const dst = call.room(call.c.rlekit_mespotine_filtered_bound(image));
    if (options.previous === undefined) {
      return call.output(dst, (...out) => call.c.rlekit_mespotine_filtered_encode(...src, ...out, image));
    }
    const [previous] = earlier(call, options.previous, src[1]);
    const { rowLength, pixelLength } = lengthsOf(options);
    const { height } = call.fields(rlekit_image, image);
    let length = 0;
    for (let y = 0; y < height; y++) {
      const at = y * (options.stride ?? rowLength);
      const room: Span = [dst[0] + length, dst[1] - length];
      length += call.number((out) =>
        call.c.rlekit_mespotine_filtered_encode_row(src[0] + at, rowLength, ...room, out, pixelLength, previous + at),
      );
    }
    return call.copy([dst[0], length]);
  });
}

/** Decodes a picture of the shape that was encoded. Here `previous` must have no gaps between its rows. */
export function decode(coded: Bytes, options: Shape & Previous & Limit): Uint8Array<ArrayBuffer> {
  checkNames(options, [...SHAPE, "previous", "maxSize"]);
  return Call.run((call) => {
    const src = call.input(coded);
    const { dst, image } = destination(call, options);
    if (options.previous === undefined) {
      return call.output(dst, (...out) => call.c.rlekit_mespotine_filtered_decode(...src, ...out, image));
    }
    const [previous] = earlier(call, options.previous, dst[1]);
    const { rowLength, pixelLength } = lengthsOf(options);
    let used = 0;
    for (let at = 0; at < dst[1]; at += rowLength) {
      const rest: Span = [src[0] + used, src[1] - used];
      used += call.number((out) =>
        call.c.rlekit_mespotine_filtered_decode_row(...rest, out, dst[0] + at, rowLength, pixelLength, previous + at),
      );
    }
    call.check(used < src[1] ? Status.CORRUPT : 0);
    return call.copy(dst);
  });
}

function earlier(call: Call, previous: Bytes, length: number): Span {
  const span = call.input(previous);
  if (span[1] !== length) throw badArgument(`previous must have the picture's ${length} bytes, not ${span[1]}`);
  return span;
}

function lengthsOf(shape: Omit<Shape, "height">) {
  const { rowLength, channels, bits } = rowOf(shape);
  return { rowLength, pixelLength: Math.ceil((channels * bits) / 8) };
}
