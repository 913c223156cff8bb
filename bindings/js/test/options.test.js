// Options that would do nothing, or give a wrong result, in silence.
import assert from "node:assert/strict";
import { test } from "node:test";
import { dicom, fax, frame, mespotine, mespotineFiltered, mod2, packbits, raster } from "rlekit";

const data = new Uint8Array(64 * 32).fill(7);
const [shape, page] = [{ width: 64, height: 32 }, { width: 512, height: 32 }];
const coded = fax.encode(data, page);

/** Runs `step` twice, and gives what it warns of. */
function warnings(t, step) {
  const warn = t.mock.method(console, "warn", () => {});
  step();
  step();
  const said = warn.mock.calls.map((call) => call.arguments[0]);
  warn.mock.restore();
  return said;
}

test("fax refuses to encode pixels of more than a bit", () => {
  const rgba = new Uint8ClampedArray(1728 * 4 * 10);
  for (const more of [{ channels: 4 }, { bits: 8 }, { channels: 4, bits: 1 }]) {
    assert.throws(() => fax.encode(rgba, { width: 1728, ...more }), { code: "BAD_ARGUMENT", message: /1 channel of 1 bit/ });
    assert.throws(() => frame.encode(rgba, { codec: "g4", width: 1728, ...more }), { code: "BAD_ARGUMENT" });
  }
  assert.deepEqual(fax.encode(data, { ...page, channels: 1, bits: 1 }), coded);
});

test("fax.decode says that it gives only bits", (t) => {
  assert.match(warnings(t, () => fax.decode(coded, { ...page, channels: 4 })).join(), /fax\.toRgba/);
});

// Each warning is issued only once, so this test must come before the one that provokes them.
test("toRgba takes a format that is merged with its decoded page in silence", (t) => {
  const said = warnings(t, () => {
    for (const format of [{ whiteIs1: true }, { photometric: 1 }]) {
      const decoded = fax.decode(coded, { ...page, ...format });
      assert.deepEqual(fax.toRgba(decoded.data, { ...format, ...decoded }), fax.toRgba(decoded.data, decoded));
    }
  });
  assert.deepEqual(said, []);
});

test("a misspelt option is named once, with the right one", (t) => {
  const faxDecode = (more) => assert.deepEqual(fax.decode(coded, { ...page, ...more }).data, data);
  const cases = [
    ["K", "coding", faxDecode],
    ["blackIs1", "whiteIs1", faxDecode],
    ["max_size", "maxSize", faxDecode],
    ["slavage", "salvage", faxDecode],
    ["lsbfirst", "lsbFirst", (more) => fax.encode(data, { ...page, lsbFirst: false, ...more })],
    ["whiteIs1", "blackIsZero", (more) => fax.toRgba(data, { ...page, ...more })],
    ["photometric", "blackIsZero", (more) => fax.toRgba(data, { ...page, ...more })],
    ["k", "K", fax.fromPdf],
    ["fillOrder", "FillOrder", (more) => fax.fromTiff({ Compression: 4, ...more })],
    ["maxsize", "maxSize", (more) => mespotine.decode(mespotine.encode(data), more)],
    ["MaxSize", "maxSize", (more) => mod2.decode(mod2.encode(data), more)],
    ["max-size", "maxSize", (more) => raster.decode(raster.encode(data, shape), more)],
    ["maxSizes", "maxSize", (more) => frame.decode(frame.encode(data), more)],
    ["coding", "codec", (more) => frame.encode(data, more)],
    ["channel", "channels", (more) => raster.encode(data, { ...shape, ...more })],
    ["planer", "planar", (more) => dicom.encode(data, { ...shape, ...more })],
    ["BitsAllocated", "bits", (more) => dicom.decode(dicom.encode(data, shape), { ...shape, ...more })],
    ["heigth", "height", (more) => packbits.encodeRows(data, { width: 64, ...more })],
    ["strikt", "strict", (more) => packbits.decodeRows(packbits.encodeRows(data, shape), { ...shape, ...more })],
    ["previus", "previous", (more) => mespotineFiltered.encode(data, { ...shape, ...more })],
  ];
  for (const [key, meant, step] of cases) {
    const remark = key === "blackIs1" ? ", which is its opposite" : "";
    assert.deepEqual(warnings(t, () => step({ [key]: 0 })), [`rlekit: the option "${key}" is ignored. Did you mean "${meant}"${remark}?`]);
  }
});

test("a program's own keys, and the package's results, pass as options in silence", (t) => {
  const said = warnings(t, () => {
    const decoded = fax.decode(coded, { ...fax.guess(coded), ...page, name: "scan", rows: [], columns: 512, dpi: 200, "": 0 });
    fax.toRgba(decoded.data, decoded);
    fax.encode(decoded.data, { ...decoded, ...fax.fromTiff({ Compression: 4, PhotometricInterpretation: 1, XResolution: 9, T6Options: 0 }) });
    fax.encode(data, fax.fromPdf({ "/K": -1, Columns: 512, DamagedRowsBeforeError: 0 }));
    const picture = raster.decode(raster.encode(data, shape));
    for (const encode of [raster.encode, dicom.encode, frame.encode, packbits.encodeRows]) encode(data, picture);
  });
  assert.deepEqual(said, []);
});
