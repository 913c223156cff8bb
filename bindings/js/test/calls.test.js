// What the binding adds to the codecs: arguments, limits, errors and memory.
import assert from "node:assert/strict";
import { test } from "node:test";
import { runInNewContext } from "node:vm";
import { RlekitError, Status, dicom, fax, frame, mespotine, mespotineFiltered, mod2, packbits, raster } from "rlekit";

const runs = (length) => Uint8Array.from({ length }, (_, i) => ((i >> 4) % 5 === 0 ? i * 7 : 0));
const [data, shape] = [runs(64 * 50), { width: 64, height: 50 }];
const page = { width: 512, height: 50 };

const CODECS = {
  mespotine: [mespotine.encode(data), mespotine.decode],
  filtered: [mespotineFiltered.encode(data, shape), (coded, more) => mespotineFiltered.decode(coded, { ...shape, ...more })],
  mod2: [mod2.encode(data), mod2.decode],
  packbits: [packbits.encode(data), packbits.decode],
  rows: [packbits.encodeRows(data, shape), (coded, more) => packbits.decodeRows(coded, { ...shape, ...more }).data],
  dicom: [dicom.encode(data, shape), (coded, more) => dicom.decode(coded, { ...shape, ...more }).data],
  fax: [fax.encode(data, page), (coded, more) => fax.decode(coded, { ...page, ...more }).data],
  "fax without a height": [fax.encode(data, page), (coded, more) => fax.decode(coded, { width: 512, ...more }).data],
  raster: [raster.encode(data, shape), (coded, more) => raster.decode(coded, more).data],
  frame: [frame.encode(data), (coded, more) => frame.decode(coded, more).data],
};

function fails(code, message, step) {
  assert.throws(step, { name: "RlekitError", code, status: Status[code], message });
}

test("an error carries C's status and message", () => {
  assert.throws(() => mespotine.decode(new Uint8Array(5)), RlekitError);
  assert.throws(() => mespotine.decode(new Uint8Array(5)), { status: 2, code: "TRUNCATED", message: /truncated/ });
  fails("NOT_A_FRAME", /frame/, () => frame.decode(data));
  fails("CHECKSUM", /checksum/, () => frame.decode(CODECS.frame[0].with(10, 1)));
});

test("foreign bytes are no raster stream, and ask for no newer release", () => {
  for (const foreign of [Buffer.from("\x89PNG\r\n", "latin1"), CODECS.frame[0], new Uint8Array(9)]) {
    for (const read of [raster.decode, raster.info]) fails("UNKNOWN_VERSION", /^the input is not a raster stream(?!.*newer)/, () => read(foreign));
  }
});

test("packed bits become RGBA", () => {
  for (const width of [1, 7, 8, 9, 61, 64]) {
    const rowLength = Math.ceil(width / 8);
    const rows = Uint8Array.from({ length: 40 * rowLength }, (_, i) => [0, 255, i * 37][i % 3]);
    for (const blackIsZero of [undefined, false, true]) {
      const expected = Uint8ClampedArray.from({ length: 4 * width * 40 }, (_, i) => {
        const [x, y] = [(i >> 2) % width, Math.floor((i >> 2) / width)];
        const bit = (rows[y * rowLength + (x >> 3)] >> (7 - (x % 8))) & 1;
        return i % 4 < 3 && bit === (blackIsZero ? 0 : 1) ? 0 : 255;
      });
      assert.deepEqual(fax.toRgba(rows, { width, blackIsZero }), expected);
    }
  }
  fails("BAD_ARGUMENT", /take 3136 bytes, not 3200/, () => fax.toRgba(data, { width: 512, height: 49 }));
  fails("BAD_ARGUMENT", /not 3200/, () => fax.toRgba(data, { width: 500 }));
  fails("LIMIT", /102400 bytes/, () => fax.toRgba(data, { ...page, maxSize: 102399 }));
  fails("LIMIT", /maxSize/, () => fax.toRgba(new Uint8Array(2 ** 24), { width: 512 }));
});

test("a page is drawn the same, whichever bit its format takes for white", () => {
  const draw = (format) => {
    const decoded = fax.decode(CODECS.fax[0], { ...format, ...page });
    return fax.toRgba(decoded.data, decoded);
  };
  for (const BlackIs1 of [false, true]) assert.deepEqual(draw(fax.fromPdf({ K: -1, BlackIs1 })), fax.toRgba(data, page));
  for (const whiteIs1 of [false, true]) {
    assert.deepEqual(draw({ photometric: 1, whiteIs1 }), fax.toRgba(data, { ...page, blackIsZero: true }));
  }
});

test("maxSize is exact in every decoder", () => {
  for (const [coded, decode] of Object.values(CODECS)) {
    for (const maxSize of [data.length, Infinity]) assert.deepEqual(decode(coded, { maxSize }), data);
    fails("LIMIT", /3200 bytes, and maxSize is 3199/, () => decode(coded, { maxSize: data.length - 1 }));
    for (const maxSize of [NaN, -1, "9"]) fails("BAD_ARGUMENT", /maxSize/, () => decode(coded, { maxSize }));
  }
});

test("a screen is coded against the one before it", () => {
  const screen = { width: 32, height: 50, bits: 16 };
  const next = data.with(700, 0xaa);
  const coded = mespotineFiltered.encode(next, { ...screen, previous: data });
  assert.ok(coded.length < 2 * screen.height);
  assert.deepEqual(mespotineFiltered.decode(coded, { ...screen, previous: data }), next);
  fails("BAD_ARGUMENT", /previous must have/, () => mespotineFiltered.encode(next, { ...screen, previous: data.subarray(1) }));
  fails("CORRUPT", /./, () => mespotineFiltered.decode(Uint8Array.of(...coded, 0), { ...screen, previous: data }));
});

test("a fax stream decodes by its guess", () => {
  const coded = fax.encode(data, { ...page, coding: "g3-2d", lsbFirst: true });
  const found = fax.guess(coded);
  assert.deepEqual(found, { coding: "g3-2d", lsbFirst: true, width: 512, isLeastWidth: false, confidence: "high" });
  assert.deepEqual(fax.decode(coded, found).data, data);
  assert.equal(fax.guess(new TextEncoder().encode("no fax")), undefined);
});

test("a few bytes cannot ask for gigabytes", () => {
  const whiteRows = new Uint8Array(1000).fill(0xff);
  fails("LIMIT", /maxSize is 268435456/, () => fax.decode(whiteRows, { width: 2 ** 20 }));
  fails("LIMIT", /maxSize/, () => dicom.decode(whiteRows, { width: 65535, height: 65535, bits: 16 }));
  fails("LIMIT", /WebAssembly cannot get/, () => fax.decode(whiteRows, { width: 2 ** 20, height: 2 ** 20, maxSize: Infinity }));
  fails("LIMIT", /width/, () => fax.decode(whiteRows, { width: 2 ** 32 + 8 }));
});

test("damaged and cut streams give data or an RlekitError", () => {
  for (const [name, [coded, decode]] of Object.entries(CODECS)) {
    let refused = 0;
    for (let i = 0; i < coded.length; i++) {
      for (const damaged of [coded.subarray(0, i), coded.with(i, coded[i] ^ (1 << i % 8))]) {
        try {
          assert.ok(decode(damaged, { maxSize: 1 << 20 }).length <= 1 << 20);
        } catch (error) {
          if (!(error instanceof RlekitError && error.code in Status)) throw error;
          refused++;
        }
      }
    }
    assert.ok(refused > 0, name);
    assert.deepEqual(decode(coded), data);
  }
});

test("bad arguments are named", () => {
  for (const bad of ["text", [1, 2], 7, null, undefined]) fails("BAD_ARGUMENT", /Uint8Array/, () => mespotine.encode(bad));
  for (const width of [0, -8, 1.5, "512", NaN, undefined]) fails("BAD_ARGUMENT", /width/, () => fax.encode(data, { width }));
  for (const call of [fax.encode, fax.decode, dicom.encode, dicom.decode, raster.encode, packbits.decodeRows]) {
    fails("BAD_ARGUMENT", /options/, () => call(data));
  }
  fails("BAD_ARGUMENT", /mh, g3, g3-2d, g4/, () => fax.encode(data, { ...page, coding: "toString" }));
  fails("BAD_ARGUMENT", /lsbFirst/, () => fax.encode(data, { ...page, lsbFirst: "no" }));
  fails("BAD_ARGUMENT", /codec/, () => frame.encode(data, { codec: "zip" }));
  fails("BAD_ARGUMENT", /needs a width/, () => frame.encode(data, { height: 50 }));
  fails("BAD_ARGUMENT", /shape/, () => frame.encode(data, { codec: "raster" }));
  fails("BAD_ARGUMENT", /shape/, () => raster.encode(data, { width: 64, channels: 5 }));
  fails("BAD_ARGUMENT", /take 800 bytes, not 3200/, () => raster.encode(data, { width: 16, height: 50 }));
  fails("BAD_ARGUMENT", /not 3200/, () => packbits.encodeRows(data, { width: 63 }));
  fails("BAD_ARGUMENT", /set bits/, () => raster.encode(Uint16Array.from(data), { width: 64 }));
  fails("BAD_ARGUMENT", /no fax coding/, () => fax.fromTiff({ Compression: 5 }));
  fails("BAD_ARGUMENT", /not \[4,3]/, () => fax.fromTiff({ Compression: [4, 3] }));
  for (const params of [new Map([["K", -1]]), [{ K: -1 }]]) fails("BAD_ARGUMENT", /plain/, () => fax.fromPdf(params));
});

test("any view or buffer is its bytes", () => {
  const padded = new Uint8Array(data.length + 8);
  padded.set(data, 4);
  const shared = new SharedArrayBuffer(data.length);
  new Uint8Array(shared).set(data);
  const foreign = runInNewContext("Uint8Array").from(data).buffer;
  const views = [new Uint16Array(padded.buffer, 4, data.length / 2), new DataView(padded.buffer, 4, data.length)];
  for (const input of [...views, Buffer.from(data), new Uint8ClampedArray(data), data.buffer, shared, foreign]) {
    assert.deepEqual(mespotine.encode(input), CODECS.mespotine[0]);
  }
});

test("a stride skips the gaps between rows", () => {
  const gapped = new Uint8Array(70 * 50).fill(9);
  for (let y = 0; y < 50; y++) gapped.set(data.subarray(64 * y, 64 * y + 64), 70 * y);
  for (const input of [gapped, gapped.subarray(0, -6)]) {
    assert.deepEqual(raster.encode(input, { width: 64, stride: 70 }), CODECS.raster[0]);
    assert.deepEqual(fax.encode(input, { width: 512, stride: 70 }), CODECS.fax[0]);
    assert.deepEqual(frame.decode(frame.encode(input, { width: 64, stride: 70 })).data, data);
  }
});

test("results outlive the growth of the memory, past 2 GiB too", () => {
  const early = mespotine.decode(CODECS.mespotine[0]);
  const large = new Uint8Array(1100 * 2 ** 20);
  large.set(data, large.length - data.length);
  const restored = mod2.decode(mod2.encode(large), { maxSize: Infinity });
  assert.equal(Buffer.compare(restored, large), 0);
  assert.deepEqual(early, data);
  assert.equal(early.buffer.byteLength, data.length);
  assert.deepEqual(mod2.encode(data), CODECS.mod2[0]);
});

test("a fax page of unknown height may be large", () => {
  const { height, data } = fax.decode(new Uint8Array(10_000).fill(0xff), { width: 1728, endMark: false });
  assert.deepEqual([height, data.length], [80_000, 80_000 * 216]);
});

test("a call from within another's options disturbs neither", () => {
  const options = {
    get maxSize() {
      return mod2.encode(runs(100_000)).length;
    },
  };
  assert.deepEqual(mespotine.decode(CODECS.mespotine[0], options), data);
});

test("repairs are reported, and refused when strict", () => {
  const cut = CODECS.fax[0].subarray(0, CODECS.fax[0].length >> 1);
  const { data: rows, report } = fax.decode(cut, page);
  assert.ok(report.repairs.includes("short") && report.rows > 0 && report.rows < 50);
  assert.deepEqual(rows, data.slice().fill(0, 64 * report.rows));
  fails("IRREGULAR", /./, () => fax.decode(cut, { ...page, strict: true }));
  assert.deepEqual(packbits.decodeRows(packbits.encode(data), shape).report.repairs, ["crossed-row"]);
});
