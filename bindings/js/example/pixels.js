// Between a canvas's RGBA and the packed rows that the codecs take.
import { fax } from "../dist/index.js";

/**
 * With 1 bit, black is 1. With 16, the high byte is first if `bigEndian`. `brightest` is the sample for
 * white, if that is not the largest that the bits hold.
 * @typedef {Required<import("../dist/index.js").Shape> & { data: Uint8Array, bigEndian?: boolean, brightest?: number }} Picture
 */

/**
 * The smallest form that loses nothing: black and white, grey, RGB or RGBA.
 * @param {ImageData} image
 * @returns {Picture}
 */
export function fromRgba({ data: rgba, width, height }) {
  let [opaque, grey, bilevel] = [true, true, true];
  for (let i = 0; i < rgba.length; i += 4) {
    opaque &&= rgba[i + 3] === 255;
    grey &&= rgba[i] === rgba[i + 1] && rgba[i] === rgba[i + 2];
    bilevel &&= rgba[i] % 255 === 0;
  }
  if (opaque && grey && bilevel) {
    const rowLength = Math.ceil(width / 8);
    const data = new Uint8Array(rowLength * height);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        if (rgba[4 * (y * width + x)] === 0) data[y * rowLength + (x >> 3)] |= 0x80 >> x % 8;
      }
    }
    return { data, width, height, channels: 1, bits: 1 };
  }
  const channels = !opaque ? 4 : grey ? 1 : 3;
  const data = new Uint8Array(width * height * channels);
  for (let i = 0; i < width * height; i++) {
    for (let channel = 0; channel < channels; channel++) data[i * channels + channel] = rgba[4 * i + channel];
  }
  return { data, width, height, channels, bits: 8 };
}

/** @param {Picture} picture */
export function toRgba({ data, width, height, channels, bits, bigEndian, brightest = 2 ** bits - 1 }) {
  if (bits === 1) return new ImageData(fax.toRgba(data, { width, height }), width);
  const image = new ImageData(width, height);
  const rgba = image.data;
  const words = new DataView(data.buffer, data.byteOffset, data.length);
  const value = (/** @type {number} */ i) => (bits === 16 ? words.getUint16(2 * i, !bigEndian) : data[i]);
  /** @type {(x: number, y: number, channel: number) => number} */
  const sample = (x, y, channel) => (255 * value((y * width + x) * channels + channel)) / brightest;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let colour = 0; colour < 3; colour++) rgba[at++] = sample(x, y, channels < 3 ? 0 : colour);
      rgba[at++] = channels % 2 === 0 ? sample(x, y, channels - 1) : 255;
    }
  }
  return image;
}

/** @param {Picture} picture */
export function describe({ width, height, channels, bits, data }) {
  const kind = bits === 1 ? "black and white" : `${bits}-bit ${["grey", "grey and alpha", "RGB", "RGBA"][channels - 1]}`;
  return `${width} × ${height}, ${kind}, ${data.length.toLocaleString("en")} bytes of pixels`;
}
