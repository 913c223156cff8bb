// The example page, as the package ships it. It leaves a screenshot beside the packed file.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fax, raster } from "rlekit";
import { dist, pictures, publicPath } from "../scripts/native.js";
import { open } from "./installed.js";

const { page, errors } = await open("node_modules/rlekit/example/index.html");
const letter = pictures("corpora/fax").find(({ name }) => name === "ccitt1.pbm");

async function drop(name, bytes) {
  const dataTransfer = await page.evaluateHandle(([name, base64]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.from(atob(base64), (each) => each.charCodeAt(0))], name));
    return transfer;
  }, [name, Buffer.from(bytes).toString("base64")]);
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

/** Waits for the chart of a file, and gives each codec's size. */
async function sizes(name) {
  await page.locator("#status", { hasText: `${name} (` }).waitFor();
  await page.locator('#result[aria-busy="false"]').waitFor();
  const rows = await page.$$eval("#chart tr", (rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
  const figures = rows.map(([codec, ...cells]) => [codec, cells.map((cell) => Number(cell.replaceAll(",", "")))]);
  assert.ok(figures.every(([, values]) => values.length === 3 && values.every((value) => value > 0 && value < Infinity)));
  assert.deepEqual(errors, []);
  return Object.fromEntries(figures.map(([codec, [size]]) => [codec, size]));
}

const blackPixels = () =>
  page.$eval("canvas", (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((value) => value === 0).length / 3;
  });

test("a bare fax stream is recognised and shown", async () => {
  const black = letter.data.reduce((sum, byte) => sum + byte.toString(2).replaceAll("0", "").length, 0);
  for (const [coding, lsbFirst] of [["mh", false], ["g3", true], ["g3-2d", false], ["g4", false]]) {
    await drop(`letter.${coding}`, fax.encode(letter.data, { ...letter, coding, lsbFirst }));
    assert.equal((await sizes(`letter.${coding}`)).g4, fax.encode(letter.data, letter).length);
    assert.deepEqual([await page.inputValue("#coding"), await page.isChecked("#lsbFirst")], [coding, lsbFirst]);
    assert.equal(await blackPixels(), black);
  }
  await page.screenshot({ path: join(dist, "page.png") });
});

test("a stream of an odd width is shown once that is set", async () => {
  await drop("gopher", readFileSync(publicPath("samples/raw-fax/bw-gopher.ccitt_group4")));
  await page.locator(".problem", { hasText: "set its width" }).waitFor();
  await page.fill("#width", "153");
  await page.press("#width", "Enter");
  await sizes("gopher");
  assert.match(await page.textContent("#status"), /153 × 55/);
});

test("a cut stream says what was repaired", async () => {
  await drop("cut.g4", fax.encode(letter.data, letter).subarray(0, 9000));
  await sizes("cut.g4");
  assert.match(await page.textContent("#status"), /Repaired: .*short/);
});

test("a PPM is chosen, and the same pixels are dropped as a PNG", async () => {
  const photo = pictures("corpora/images").find(({ name }) => name === "photo-coffee.ppm");
  await page.setInputFiles("#file", publicPath(`corpora/images/${photo.name}`));
  const found = await sizes(photo.name);
  assert.deepEqual(Object.keys(found).sort(), ["dicom", "mespotine", "mod2", "packbits", "raster", "raster-fast"]);
  assert.equal(found.raster, raster.encode(photo.data, photo).length);
  assert.ok(await page.isHidden("#fax"));

  const png = await page.$eval("canvas", (canvas) => canvas.toDataURL().split(",")[1]);
  await drop("photo.png", Buffer.from(png, "base64"));
  assert.deepEqual(await sizes("photo.png"), found);
});

test("the sample is a page of text", async () => {
  await page.click("#sample");
  assert.ok("g4" in (await sizes("sample.png")));
  assert.ok((await blackPixels()) > 0);
});

test("other files get a message and no chart", async () => {
  const files = [
    ["empty", "", "is empty"],
    ["cut.pgm", "P5 10 10 255 abc", "end early"],
    ["huge.pbm", "P4 99999 99999 ", "this page takes"],
    ["scan.tif", "II*\0 and so on", "cannot open it"],
    ["notes.txt", readFileSync(publicPath("corpora/calgary/paper1")), "not a picture"],
  ];
  for (const [name, content, hasText] of files) {
    await drop(name, Buffer.from(content));
    await page.locator(".problem", { hasText }).waitFor();
    assert.ok(await page.isHidden("#result"));
  }
  assert.deepEqual(errors, []);
});
