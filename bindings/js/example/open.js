// Finds the picture in a file.
import { fromRgba } from "./pixels.js";

/** @typedef {import("./pixels.js").Picture} Picture */

/** More would take a browser's tab down. */
export const MAX_PIXELS = 2 ** 26;

/**
 * A PNM, or whatever the browser can show. Gives nothing for any other file.
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {Promise<Picture | undefined>}
 */
export async function openPicture(bytes) {
  const start = String.fromCharCode(...bytes.subarray(0, 1024));
  if (/^P[456]\s/.test(start)) return openPnm(bytes, start);
  const bitmap = await createImageBitmap(new Blob([bytes])).catch(() => undefined);
  if (bitmap) {
    checkSize(bitmap.width, bitmap.height);
    const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
      new OffscreenCanvas(bitmap.width, bitmap.height).getContext("2d")
    );
    context.drawImage(bitmap, 0, 0);
    return fromRgba(context.getImageData(0, 0, bitmap.width, bitmap.height));
  }
  if (bytes.length === 0) throw new Error("the file is empty");
  if (/^(II\*\0|MM\0\*|%PDF|\x89PNG|GIF8|\xFF\xD8\xFF)/.test(start)) {
    throw new Error("this browser cannot open it; try a PNG, a PNM or a bare fax stream");
  }
}

/**
 * @param {Uint8Array} bytes
 * @param {string} start
 * @returns {Picture}
 */
function openPnm(bytes, start) {
  const isBilevel = start[1] === "4";
  const header = new RegExp(`^P.${String.raw`(?:\s|#.*[\r\n])+(\d+)`.repeat(isBilevel ? 2 : 3)}\\s`).exec(start);
  if (!header) throw new Error("its PNM header is damaged");
  const [width, height, brightest] = header.slice(1).map(Number);
  checkSize(width, height);
  if (brightest === 0 || brightest > 65535) throw new Error("its PNM header is damaged");
  const [channels, bits] = [start[1] === "6" ? 3 : 1, isBilevel ? 1 : brightest > 255 ? 16 : 8];
  const size = Math.ceil((width * channels * bits) / 8) * height;
  const data = bytes.slice(header[0].length, header[0].length + size);
  if (data.length < size) throw new Error("its pixels end early");
  if (isBilevel && width % 8 > 0) {
    // The bits that pad a row may hold anything, and the fax codings do not keep them.
    for (let last = size / height - 1; last < size; last += size / height) data[last] &= 0xff00 >> width % 8;
  }
  return { data, width, height, channels, bits, bigEndian: true, brightest };
}

/** @type {(width: number, height: number) => void} */
function checkSize(width, height) {
  if (!(width * height > 0 && width * height <= MAX_PIXELS)) {
    throw new Error(`it has ${width} × ${height} pixels, and this page takes 1 to ${MAX_PIXELS.toLocaleString("en")}`);
  }
}
