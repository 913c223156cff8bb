// Each codec's size and speed on one picture.
import { dicom, fax, mespotine, mod2, packbits, raster } from "../dist/index.js";

/** @typedef {{ name: string, encode: () => Uint8Array, decode: (coded: Uint8Array) => Uint8Array }} Codec */
/** @typedef {{ name: string, size: number, encoding: number, decoding: number }} Result */

/**
 * The codecs that can hold the picture.
 * @param {import("./pixels.js").Picture} picture
 * @returns {Codec[]}
 */
export function codecsFor({ data, ...shape }) {
  /** @type {Codec[]} */
  const codecs = [
    { name: "mespotine", encode: () => mespotine.encode(data), decode: mespotine.decode },
    { name: "mod2", encode: () => mod2.encode(data), decode: mod2.decode },
    {
      name: "packbits",
      encode: () => packbits.encodeRows(data, shape),
      decode: (coded) => packbits.decodeRows(coded, shape).data,
    },
    ...[false, true].map((fast) => ({
      name: fast ? "raster-fast" : "raster",
      encode: () => raster.encode(data, { ...shape, fast }),
      decode: (/** @type {Uint8Array} */ coded) => raster.decode(coded).data,
    })),
  ];
  if (shape.bits > 1) {
    codecs.push({
      name: "dicom",
      encode: () => dicom.encode(data, shape),
      decode: (coded) => dicom.decode(coded, shape).data,
    });
    return codecs;
  }
  for (const coding of /** @type {const} */ (["mh", "g3", "g3-2d", "g4"])) {
    codecs.push({
      name: coding,
      encode: () => fax.encode(data, { ...shape, coding }),
      decode: (coded) => fax.decode(coded, { ...shape, coding }).data,
    });
  }
  return codecs;
}

/**
 * @param {Codec} codec
 * @param {Uint8Array} data
 * @returns {Result}
 */
export function measure({ name, encode, decode }, data) {
  const coded = encode();
  const restored = decode(coded);
  if (restored.length !== data.length || restored.some((byte, i) => byte !== data[i])) {
    throw new Error(`${name} did not give the picture back`);
  }
  const speed = (/** @type {() => unknown} */ step) => data.length / 1000 / milliseconds(step);
  return { name, size: coded.length, encoding: speed(encode), decoding: speed(() => decode(coded)) };
}

/**
 * The best of several runs. Browsers blur their clocks, so a run repeats the step for a while.
 * @param {() => unknown} step
 */
function milliseconds(step) {
  let best = Infinity;
  for (let run = 0; run < 4; run++) {
    const start = performance.now();
    let count = 0;
    for (; count === 0 || performance.now() - start < 15; count++) step();
    best = Math.min(best, (performance.now() - start) / count);
  }
  return best;
}
