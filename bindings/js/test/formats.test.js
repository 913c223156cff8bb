// Other programs' files, through the helpers for TIFF and PDF; and what salvage saves.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fromArrayBuffer } from "geotiff";
import { dicom, fax, packbits } from "rlekit";
import utif from "utif2";
import { pictures, publicPath } from "../scripts/native.js";

const sha256 = (parts) => createHash("sha256").update(Buffer.concat(parts)).digest("hex");

/** The manifest's files whose answer is certain. */
function samples(pattern) {
  const rows = readFileSync(publicPath("samples/MANIFEST.tsv"), "utf8").split("\n").map((line) => line.split("\t"));
  const chosen = rows.filter(([file, , , , , about]) => pattern.test(file) && !about.includes("ADVISORY"));
  assert.ok(chosen.length > 0);
  return chosen.map(([file, , , , , about, , height, hash]) => {
    return { file, about, height: Number(height), hash, bytes: readFileSync(publicPath(`samples/${file}`)) };
  });
}

test("PDF streams decode by their parameters", () => {
  for (const { file, about, height, hash, bytes } of samples(/\.ccitt$/)) {
    const params = Object.fromEntries([...about.matchAll(/\/(\w+) (-?\d+|true|false)/g)].map(([, key, value]) => [key, JSON.parse(value)]));
    const page = fax.decode(bytes, fax.fromPdf(params));
    assert.deepEqual([page.height, sha256([page.data])], [height, hash], file);
  }
});

test("TIFF strips and tiles decode by their tags", () => {
  for (const { file, hash, bytes } of samples(/^tiff-fax/)) {
    const parts = utif.decode(bytes).flatMap((ifd) => {
      const tag = (number) => ifd[`t${number}`]?.[0];
      const format = fax.fromTiff({ Compression: tag(259), T4Options: tag(292), FillOrder: tag(266) });
      const rows = Math.min(tag(278) ?? Infinity, tag(257));
      return (ifd.t324 ?? ifd.t273).map((offset, i) => {
        const size = { width: tag(322) ?? tag(256), height: tag(323) ?? Math.min(rows, tag(257) - i * rows) };
        return fax.decode(bytes.subarray(offset, offset + (ifd.t325 ?? ifd.t279)[i]), { ...format, ...size }).data;
      });
    });
    assert.equal(sha256(parts), hash, file);
  }
});

test("the tag objects of UTIF and geotiff.js give the format that their values do", async () => {
  for (const { file, bytes } of samples(/^tiff-fax/)) {
    const [ifd] = utif.decode(bytes);
    const tag = (number) => ifd[`t${number}`]?.[0];
    const tags = { Compression: tag(259), T4Options: tag(292), FillOrder: tag(266), PhotometricInterpretation: tag(262) };
    const expected = fax.fromTiff({ ...tags, YResolution: tag(283) && tag(283)[0] / tag(283)[1], ResolutionUnit: tag(296) });
    assert.deepEqual(fax.fromTiff(ifd), expected, file);
    const { fileDirectory } = await (await fromArrayBuffer(Uint8Array.from(bytes).buffer)).getImage();
    assert.equal(fax.fromTiff(fileDirectory).coding, expected.coding, file);
    await fileDirectory.loadValue("YResolution");
    assert.deepEqual(fax.fromTiff(fileDirectory), expected, file);
    assert.deepEqual(fax.fromTiff(fileDirectory.toObject()), expected, file);
  }
});

test("a TIFF page is drawn as UTIF draws it, with either PhotometricInterpretation", () => {
  const [{ data, width, height }] = pictures("corpora/fax");
  const strip = fax.encode(data, { width });
  for (const photometric of [0, 1]) {
    const tags = { t256: [width], t257: [height], t258: [1], t259: [4], t262: [photometric], t273: [1000], t277: [1], t279: [strip.length] };
    const file = Buffer.alloc(1000 + strip.length);
    file.set(new Uint8Array(utif.encode([tags])));
    file.set(strip, 1000);
    const [ifd] = utif.decode(file);
    const page = fax.decode(strip, { ...fax.fromTiff(ifd), width, height });
    assert.equal(Buffer.compare(page.data, data), 0);
    utif.decodeImage(file, ifd);
    assert.equal(sha256([Buffer.from(fax.toRgba(page.data, page).buffer)]), sha256([utif.toRGBA8(ifd)]));
  }
});

test("PDF's keys may have their slash, and null is no value", () => {
  const params = { K: 4, Columns: 8, Rows: 9, EndOfLine: true, EncodedByteAlign: true, EndOfBlock: false, BlackIs1: true };
  const slashed = Object.fromEntries(Object.entries(params).map(([key, value]) => [`/${key}`, value]));
  assert.deepEqual(fax.fromPdf(slashed), fax.fromPdf(params));
  assert.deepEqual(fax.fromPdf({ K: null, "/BlackIs1": null }), fax.fromPdf());
  assert.throws(() => fax.fromPdf({ "/K": "-1" }), { code: "BAD_ARGUMENT" });
});

test("each tag and parameter reaches its option", () => {
  assert.deepEqual(fax.fromPdf(), { coding: "g3", whiteIs1: true, eol: false, endMark: true, width: 1728 });
  assert.deepEqual(
    fax.fromPdf({ K: 4, Columns: 8, Rows: 9, EndOfLine: true, EncodedByteAlign: true, EndOfBlock: false, BlackIs1: true }),
    { coding: "g3-2d", k: 4, byteAlign: true, eol: true, endMark: false, width: 8, height: 9 },
  );
  assert.deepEqual(
    fax.fromTiff({ Compression: 3, T4Options: 5, FillOrder: 2, YResolution: 77, ResolutionUnit: 3 }),
    { coding: "g3-2d", k: 4, lsbFirst: true, fillBits: true },
  );
  assert.throws(() => fax.fromTiff({ Compression: 5 }), { code: "BAD_ARGUMENT" });
});

test("salvage keeps the rows above the damage, which the error names too", () => {
  const [page] = pictures("corpora/fax");
  const coded = fax.encode(page.data, page).fill(0x02, 9000, 9100);
  const { data, report } = fax.decode(coded, { ...page, salvage: true });
  assert.ok(report.repairs.includes("salvaged") && report.damage.row > 100 && report.damage.offset >= 9000);
  const sound = (report.damage.row - 10) * 216;
  assert.equal(Buffer.compare(data.subarray(0, sound), page.data.subarray(0, sound)), 0);
  assert.throws(() => fax.decode(coded, page), { damage: report.damage, message: /at row \d+ and byte 9\d{3}/ });
  assert.throws(() => fax.decode(coded, { ...page, salvage: true, strict: true }), { code: "BAD_ARGUMENT" });
});

test("repeatAbove hides a damaged row", () => {
  const options = { width: 64, coding: "g3" };
  const rows = new Uint8Array(8 * 20).fill(0x3c);
  const coded = fax.encode(rows, options);
  coded[103] = 0xff;
  assert.notDeepEqual(fax.decode(coded, options).data, rows);
  assert.deepEqual(fax.decode(coded, { ...options, repeatAbove: true }).data, rows);
});

test("salvage fills a cut PackBits strip or DICOM frame with zeros", () => {
  const shape = { width: 100, height: 10 };
  const rows = new Uint8Array(1000).fill(5);
  for (const [coded, decode] of [[packbits.encodeRows(rows, shape), packbits.decodeRows], [dicom.encode(rows, shape), dicom.decode]]) {
    assert.throws(() => decode(coded.subarray(0, -6), shape), { code: "TRUNCATED" });
    const { data, report } = decode(coded.subarray(0, -6), { ...shape, salvage: true });
    assert.deepEqual([data, report.damage.row], [rows.slice().fill(0, 700), 7]);
  }
});
