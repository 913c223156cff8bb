// `make npm-bench`: each entry point's speed as a share of the whole package's, and its first call.
// The two take turns, and each picture keeps its best time.
import * as whole from "rlekit";
import { pictures } from "../scripts/native.js";
import { milliseconds } from "./timing.js";

const ROUNDS = 10;
/** The least share that we accept. */
const TARGET = 0.5;

const [pages, images] = [pictures("corpora/fax"), pictures("corpora/images")];
/** @type {Record<string, { encode: number, decode: number, "first call, ms": number }>} */
const table = {};
for (const name of /** @type {const} */ (["dicom", "fax", "mespotine", "packbits"])) {
  const contenders = [await import(`rlekit/${name}`), whole[name]];
  const firstCall = milliseconds(1, () => contenders[0].encode(new Uint8Array(8), { width: 8 }));
  const totals = contenders.map(() => ({ encode: 0, decode: 0 }));
  for (const picture of name === "fax" ? pages : [...pages, ...images]) {
    const coded = whole[name].encode(picture.data, picture);
    for (const [step, input] of /** @type {const} */ ([["encode", picture.data], ["decode", coded]])) {
      const rounds = Array.from({ length: ROUNDS }, () => contenders.map((codec) => milliseconds(3, () => codec[step](input, picture))));
      totals.forEach((total, i) => (total[step] += Math.min(...rounds.map((round) => round[i]))));
    }
  }
  const share = (/** @type {"encode" | "decode"} */ step) => Number((totals[1][step] / totals[0][step]).toFixed(2));
  table[`rlekit/${name}`] = { encode: share("encode"), decode: share("decode"), "first call, ms": Math.round(firstCall) };
}
console.log("The entry points' speed, as a share of the whole package's");
console.table(table);
const least = Math.min(...Object.values(table).flatMap(({ encode, decode }) => [encode, decode]));
console.log(`The target of ${TARGET} is ${least >= TARGET ? "met" : "MISSED"}`);
