// A user's program, which package.test.js runs everywhere. It prints each codec's stream, hashed.
import { RlekitError, dicom, fax, frame, mespotine, mod2, packbits, raster } from "rlekit";

const shape = { width: 1728, height: 3000 };
const data = Uint8Array.from({ length: shape.width * shape.height }, (_, i) => ((i >> 5) % 7 === 0 ? i >> 3 : 0));
const hash = (bytes) => bytes.reduce((sum, byte) => (Math.imul(sum, 31) + byte) | 0, bytes.length);

/** @type {[Uint8Array, (coded: Uint8Array) => Uint8Array][]} */
const trips = [
  [mespotine.encode(data), mespotine.decode],
  [mod2.encode(data), mod2.decode],
  [packbits.encode(data), packbits.decode],
  [fax.encode(data, { width: 1728, coding: "g4" }), (coded) => fax.decode(coded, { width: 1728, coding: "g4" }).data],
  [dicom.encode(data, shape), (coded) => dicom.decode(coded, shape).data],
  [raster.encode(data, shape), (coded) => raster.decode(coded).data],
  [frame.encode(data, { codec: "mod2" }), (coded) => frame.decode(coded).data],
];
const said = trips.map(([coded, decode]) => (hash(decode(coded)) === hash(data) ? `${hash(coded)}` : "wrong"));
try {
  frame.decode(data);
} catch (error) {
  if (error instanceof RlekitError) said.push(error.code);
}
console.log(said.join(" "));
