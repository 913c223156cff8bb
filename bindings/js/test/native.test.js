// The package gives the bytes of the native library, and reads them back. Flags are written here as
// the header's numbers, so that a wrong one in the package shows.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { dicom, fax, frame, mespotine, mod2, packbits, raster } from "rlekit";
import { compile, pictures } from "../scripts/native.js";

const program = compile("test/encode.c");
const [pages, images] = [pictures("corpora/fax"), pictures("corpora/images")];
const same = (a, b, what) => assert.ok(Buffer.compare(a, b) === 0, what);

/** Checks `coded` against the C function, and gives it back. */
function asInC(coded, codec, { name, data, width = 0, height = 0, channels = 0, bits = 0 }, number = 0, flags = 0) {
  const numbers = [width, height, channels, bits, number, flags].map(String);
  same(coded, execFileSync(program, [codec, ...numbers], { input: data, maxBuffer: Infinity }), `${codec} ${numbers} ${name}`);
  return coded;
}

test("the byte codecs", () => {
  for (const input of [...pages, ...images, { data: new Uint8Array() }, { data: Uint8Array.of(7) }]) {
    for (const [name, codec] of Object.entries({ mespotine, mod2, packbits })) {
      same(codec.decode(asInC(codec.encode(input.data), name, input)), input.data);
    }
  }
});

test("PackBits by rows, and raster", () => {
  for (const picture of [...pages, ...images]) {
    const { data, width, height, channels, bits } = picture;
    same(packbits.decodeRows(asInC(packbits.encodeRows(data, picture), "rows", picture), picture).data, data);
    for (const [options, flags] of [[{}, 0], [{ fast: true }, 4], [{ bigEndian: true }, 2], [{ version1: true }, 1 << 20]]) {
      const coded = asInC(raster.encode(data, { ...picture, ...options }), "raster", picture, 0, flags);
      const { data: restored, ...found } = raster.decode(coded);
      same(restored, data);
      assert.deepEqual(found, { width, height, channels, bits, bigEndian: flags === 2 && bits === 16 });
      assert.deepEqual(raster.info(coded), found);
    }
  }
});

test("DICOM", () => {
  for (const picture of images) {
    for (const planar of [false, true]) {
      const options = { ...picture, planar };
      const coded = asInC(dicom.encode(picture.data, options), "dicom", picture, 0, planar ? 8 : 0);
      same(dicom.decode(coded, { ...options, strict: true }).data, picture.data);
    }
  }
});

test("fax, with each coding and option", () => {
  const cases = [
    [{}, 17, 0],
    [{ coding: "mh" }, 14, 0],
    [{ coding: "mh", wordAlign: true, endMark: true }, 14, 32 | 256],
    [{ coding: "g3", fillBits: true }, 15, 8],
    [{ coding: "g3", eol: false, byteAlign: true }, 15, 128 | 16],
    [{ coding: "g3-2d", lsbFirst: true }, 16, 2],
    [{ coding: "g4", whiteIs1: true, endMark: false }, 17, 4 | 512],
    [{ coding: "g4", eol: true }, 17, 64],
  ];
  for (const page of pages) {
    for (const [format, coding, flags] of cases) {
      const options = { ...format, width: page.width };
      const coded = asInC(fax.encode(page.data, options), "fax", page, coding, flags);
      const { data, height, report } = fax.decode(coded, { ...options, strict: true });
      same(data, page.data);
      assert.deepEqual([height, report.rows, report.repairs], [page.height, page.height, []]);
    }
  }
});

test("frames of every codec", () => {
  const names = `stored mespotine mespotine-bits mod1 mod2 mod2-arith packbits pdf-rl vertical blocksort blocksort-m99
    raster raster-fast mh g3 g3-2d g4 bmp-rle4 bmp-rle8 tga pcx dicom mespotine-singles mespotine-filtered`.split(/\s+/);
  const mask = images.find(({ name }) => name === "mask-labelme.pgm");
  names.forEach((codec, i) => {
    const number = i + 1;
    const picture = number >= 14 && number <= 17 ? pages[0] : mask;
    const { width, height, channels, bits } = picture;
    const found = frame.decode(asInC(frame.encode(picture.data, { ...picture, codec }), "frame", picture, number));
    same(found.data, picture.data);
    assert.deepEqual(found.picture, { width, height, channels, bits, bigEndian: false });
  });
  asInC(frame.encode(mask.data, { ...mask, codec: "raster", version1: true }), "frame", mask, 12, 1 << 20);
  const data = Buffer.concat(pages.map((page) => page.data));
  const coded = asInC(frame.encode(data), "frame", { data });
  assert.deepEqual(frame.info(coded), { size: data.length });
  same(frame.decode(coded).data, data);
});
