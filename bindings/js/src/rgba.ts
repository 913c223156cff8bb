import { badArgument } from "./error.js";
import { type Bytes, type Limit, bytesOf, flag, integer, within } from "./input.js";
import { checkNames } from "./options.js";

const [BLACK, WHITE] = new Int32Array(Uint8Array.of(0, 0, 0, 255, 255, 255, 255, 255).buffer);

/** Pass the result of `fax.decode` as these options. A format is not enough, because it lacks `blackIsZero`. */
export interface RgbaOptions extends Limit {
  width: number;
  /** By default, all the rows in the data. */
  height?: number;
  /** Draw 0 as black and 1 as white. By default black is 1. */
  blackIsZero?: boolean;
}

/** Converts rows of 1-bit pixels to RGBA, for `new ImageData(rgba, width)`. */
export function toRgba(data: Bytes, options: RgbaOptions): Uint8ClampedArray<ArrayBuffer> {
  checkNames(options, ["width", "height", "blackIsZero", "maxSize"]);
  const rows = bytesOf(data);
  const width = integer("width", options.width, 1);
  const rowLength = Math.ceil(width / 8);
  const height = integer("height", options.height ?? Math.ceil(rows.length / rowLength));
  if (rows.length !== height * rowLength) {
    throw badArgument(`${width} x ${height} pixels of 1 bit take ${height * rowLength} bytes, not ${rows.length}`);
  }
  const blackBit = 1 - flag("blackIsZero", options.blackIsZero, 1);
  const pixels = new Int32Array(within(options, 4 * width * height) / 4).fill(WHITE);
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = y * rowLength; x < width; x += 8, at++) {
      let black = blackBit ? rows[at] : rows[at] ^ 0xff;
      for (let column = x; black !== 0 && column < width; column++, black = (black << 1) & 0xff) {
        if (black & 0x80) pixels[y * width + column] = BLACK;
      }
    }
  }
  return new Uint8ClampedArray(pixels.buffer);
}
