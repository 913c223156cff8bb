import type { Call, Span } from "./call.js";
import { badArgument } from "./error.js";
import { rlekit_image } from "./generated/header.js";
import { type Bytes, type Limit, integer, record, within } from "./input.js";

/** Rows of interleaved samples, each row whole bytes. 1-bit pixels are packed high bit first. */
export interface Shape {
  width: number;
  height: number;
  /** Samples in a pixel; 1 by default. */
  channels?: number;
  /** Bits in a sample; 8 by default. */
  bits?: number;
}

/** A picture to encode. */
export interface Layout extends Omit<Shape, "height"> {
  /** By default, all the rows in the data. */
  height?: number;
  /** Bytes from the start of one row to the start of the next, if there are gaps. */
  stride?: number;
}

/** @internal */
export function rowOf(shape: Omit<Shape, "height">) {
  const { width, channels = 1, bits = 8 } = record("the options", shape);
  const rowBits = integer("width", width, 1) * integer("channels", channels, 1) * integer("bits", bits, 1);
  return { width, channels, bits, rowLength: Math.ceil(rowBits / 8) };
}

/**
 * Copies a picture into WebAssembly's memory, and refuses data of the wrong length.
 * C would ignore data past the last row, but that is nearly always a mistake in
 * the shape, such as RGBA without `channels`.
 * @internal
 */
export function source(call: Call, data: Bytes, layout: Layout, planar = false): { src: Span; image: number } {
  const { width, channels, bits, rowLength } = rowOf(layout);
  const planes = planar ? channels : 1;
  const row = rowLength / planes;
  const stride = integer("stride", layout.stride ?? Math.ceil(row), Math.ceil(row));
  const src = call.input(data);
  const itemBits = "BYTES_PER_ELEMENT" in data ? 8 * Number(data.BYTES_PER_ELEMENT) : 8;
  if (layout.height === undefined && bits >= 8 && itemBits > channels * bits) {
    throw badArgument(`the array has items of ${itemBits} bits, and a pixel ${channels * bits}: set bits or channels`);
  }
  const height = integer("height", layout.height ?? Math.ceil(src[1] / stride / planes));
  const most = height * planes * stride;
  if (src[1] > most || src[1] < most - (stride - row)) {
    throw badArgument(`${width} x ${height} pixels of ${channels} x ${bits} bits take ${most} bytes, not ${src[1]}`);
  }
  return { src, image: call.struct(rlekit_image, { width, height, stride: layout.stride, channels, bits }) };
}

/**
 * Reserves a buffer for a decoded picture, with no gaps between its rows.
 * @internal
 */
export function destination(call: Call, shape: Shape & Limit): { dst: Span; image: number } {
  const { width, channels, bits, rowLength } = rowOf(shape);
  const height = integer("height", shape.height);
  const dst = call.reserve(within(shape, rowLength * height));
  return { dst, image: call.struct(rlekit_image, { width, height, channels, bits }) };
}
