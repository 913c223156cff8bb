// `make npm-bench`: T.6 on the fax pages, beside the native library and utif2, which only decodes.
// The contenders take turns, and each page keeps its best time. Ours includes the copies in and out.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fax } from "rlekit";
import utif from "utif2";
import { compile, pictures } from "../scripts/native.js";
import { milliseconds } from "./timing.js";

const ROUNDS = 30;
/** The least share of the native library's speed that we accept. */
const TARGET = 0.5;

/** utif2's strip decoder, without its TIFF parsing. */
const utifDecode = Reflect.get(utif.decode, "_decodeG4");
const native = compile("bench/native.c");
const pages = pictures("corpora/fax");

const totals = { encode: 0, decode: 0, nativeEncode: 0, nativeDecode: 0, utif: 0 };
for (const { data, width, height } of pages) {
  const coded = fax.encode(data, { width });
  const byUtif = () => {
    const page = new Uint8Array(data.length);
    utifDecode(coded, 0, coded.length, page, 0, width, 1);
    return page;
  };
  assert.deepEqual(fax.decode(coded, { width, height }).data, data);
  assert.deepEqual(byUtif(), data);

  // One process for all rounds: after each fork, this one's memory would fault page by page.
  const child = spawn(native, [`${width}`, `${height}`], { stdio: ["pipe", "pipe", "inherit"] });
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  child.stdin.write(data);
  const rounds = [];
  for (let round = 0; round < ROUNDS; round++) {
    child.stdin.write("\n");
    const [nativeEncode, nativeDecode] = (await answers.next()).value.split(" ").map(Number);
    const encode = milliseconds(5, () => fax.encode(data, { width }));
    const decode = milliseconds(5, () => fax.decode(coded, { width, height }));
    rounds.push({ encode, decode, nativeEncode, nativeDecode, utif: round < 3 ? milliseconds(1, byUtif) : Infinity });
  }
  child.stdin.end();
  for (const key of /** @type {(keyof typeof totals)[]} */ (Object.keys(totals))) {
    totals[key] += Math.min(...rounds.map((round) => round[key]));
  }
}

const bytes = pages.reduce((sum, page) => sum + page.data.length, 0);
const speed = (/** @type {number} */ time) => Number((bytes / 1000 / time).toPrecision(3));
console.log(`T.6 on ${pages.length} pages, in MB of pixels a second, under node ${process.version}`);
console.table({
  "this package": { encode: speed(totals.encode), decode: speed(totals.decode) },
  "native library": { encode: speed(totals.nativeEncode), decode: speed(totals.nativeDecode) },
  utif2: { decode: speed(totals.utif) },
});
const shares = [totals.nativeEncode / totals.encode, totals.nativeDecode / totals.decode];
const verdict = Math.min(...shares) >= TARGET ? "met" : "MISSED";
console.log(`${shares.map((share) => share.toFixed(2)).join(" / ")} of native: the target of ${TARGET} is ${verdict}`);
console.log(`${(totals.utif / totals.decode).toFixed(0)} times utif2`);
