// The entry points of single codecs: their size, and that each is the whole package's module.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import * as whole from "rlekit";
import { dist, pictures } from "../scripts/native.js";
import { open, project, run } from "./installed.js";

const MOST_BYTES = 39_000;
const pages = pictures("corpora/fax");
const all = [...pages, ...pictures("corpora/images")];

/** For each entry point, a call of all its functions. It also runs in the browser, so it must use nothing but its arguments. */
const USES = {
  dicom: (dicom, picture) => {
    const coded = dicom.encode(picture.data, picture);
    return [coded, dicom.decode(coded, picture), dicom.decode(coded.subarray(0, -4), { ...picture, salvage: true })];
  },
  fax: (fax, picture) =>
    [fax.fromTiff({ Compression: 2 }), fax.fromTiff({ Compression: 3, T4Options: 5 }), fax.fromPdf({ K: -1 })].map((format) => {
      const options = { ...format, width: picture.width };
      const coded = fax.encode(picture.data, options);
      const cut = fax.decode(coded.subarray(0, 99), { ...options, salvage: true });
      // This counts the rows before it fails.
      let counted;
      try {
        fax.decode(coded, { ...options, maxSize: 1 });
      } catch (error) {
        counted = [error instanceof fax.RlekitError, error.message];
      }
      return [coded, fax.decode(coded, options), cut, fax.toRgba(cut.data, cut), counted, fax.guess(coded.subarray(0, 4000))];
    }),
  mespotine: (mespotine, { data }) => [mespotine.encode(data), mespotine.decode(mespotine.encode(data))],
  packbits: (packbits, picture) => {
    const [coded, rows] = [packbits.encode(picture.data), packbits.encodeRows(picture.data, picture)];
    return [coded, rows, packbits.decode(coded), packbits.decodeRows(rows, picture)];
  },
};

for (const [name, use] of Object.entries(USES)) {
  test(`rlekit/${name} has the functions, results and errors of the whole package`, async () => {
    const entry = await import(`rlekit/${name}`);
    assert.deepEqual(Object.keys(entry).sort(), [...Object.keys(whole[name]), "RlekitError", "Status"].sort());
    assert.equal(entry.RlekitError, whole.RlekitError);
    for (const picture of name === "fax" ? pages : all) assert.deepEqual(use(entry, picture), use({ ...entry, ...whole[name] }, picture));
    assert.throws(() => entry.decode(Uint8Array.of(5), { width: 1728, height: 9, strict: true }), { name: "RlekitError", message: /^the input/ });
  });

  test(`rlekit/${name} unpacks to the module that was linked`, async (t) => {
    const Module = WebAssembly.Module;
    const compile = t.mock.method(WebAssembly, "Module", function (bytes) {
      return new Module(bytes);
    });
    (await import(`../dist/entries/${name}.js?again`)).encode(new Uint8Array(8), { width: 8 });
    const linked = readFileSync(join(dist, `../wasm32-unknown-unknown/entries/${name}.wasm`));
    assert.equal(Buffer.compare(compile.mock.calls[0].arguments[0], linked), 0);
  });

  test(`rlekit/${name} bundles to at most ${MOST_BYTES} bytes gzipped, which run in a browser`, async (t) => {
    writeFileSync(join(project, `${name}.js`), `import * as entry from "rlekit/${name}";\nglobalThis.entry = entry;`);
    await build({ absWorkingDir: project, entryPoints: [`${name}.js`], outdir: "out", bundle: true, minify: true });
    const { length } = gzipSync(readFileSync(join(project, `out/${name}.js`)));
    t.diagnostic(`${length} bytes`);
    assert.ok(length <= MOST_BYTES, `${length} bytes`);

    const picture = "{ width: 64, height: 50, bits: 1, data: Uint8Array.from({ length: 400 }, (_, i) => i >> 2) }";
    const program = `JSON.stringify((${use})(entry, ${picture}))`;
    writeFileSync(join(project, `${name}.js`), `import * as entry from "rlekit/${name}";\nconsole.log(${program});`);
    writeFileSync(join(project, "index.html"), `<link rel="icon" href="data:,"><script src="out/${name}.js"></script>`);
    const { page, errors } = await open("index.html");
    assert.equal(`${await page.evaluate(program)}\n`, run("node", `${name}.js`));
    assert.deepEqual(errors, []);
  });
}
