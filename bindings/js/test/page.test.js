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

const problem = (hasText) => page.locator(".problem", { hasText }).waitFor();

test("any width is found, and one bad byte does not stop the guess", async () => {
  await drop("gopher", readFileSync(publicPath("samples/raw-fax/bw-gopher.ccitt_group4")));
  await sizes("gopher");
  assert.match(await page.textContent("#status"), /153 × 55/);
  const coded = fax.encode(letter.data.subarray(0, 250 * 2000), { width: 2000, coding: "g3" });
  await drop("wide", coded.with(9002, coded[9002] ^ 0x5a));
  await problem(/2000 × 2000.*damaged in row 641/);
});

test("a cut stream, a wrong width and a wrong coding each get their own words", async () => {
  const coded = fax.encode(letter.data, letter);
  await drop("cut.g4", coded.subarray(0, 9000));
  await problem("cut off in row");
  const canvas = await page.locator("canvas").boundingBox();
  assert.ok((await page.locator("table").boundingBox()).x > canvas.x + canvas.width, "the chart is beside the picture");
  await drop("unmarked.g4", fax.encode(letter.data, { ...letter, endMark: false }));
  await page.locator("#status", { hasText: "no end mark, so it may be cut off" }).waitFor();
  await drop("whole.g4", coded);
  await sizes("whole.g4");
  await page.fill("#width", "1000");
  await page.press("#width", "Enter");
  await problem("width is probably wrong: the rows have 1728 pixels");
  await page.selectOption("#coding", "g3");
  await problem("coding is probably wrong: the stream looks like T.6");
  await page.click("#guess");
  await page.locator("#status:not(.problem)", { hasText: "1728 × 2376" }).waitFor();
});

test("settings do not outlive their file, and can be applied as they are", async () => {
  await drop("low.g3", fax.encode(letter.data, { ...letter, coding: "g3", lsbFirst: true }));
  await sizes("low.g3");
  await drop("short.g4", Uint8Array.of(0xff));
  await problem("does not look like a fax");
  assert.deepEqual([await page.inputValue("#coding"), await page.isChecked("#lsbFirst")], ["g4", false]);
  await page.click("#apply");
  await page.locator("#status", { hasText: "1728 × 8" }).waitFor();
  await drop("hello.txt", Buffer.from("hello there"));
  await problem("does not look like a fax");
  await page.click("#apply");
  await problem(/pixels\. The rows do not fit these settings\. Try another coding or width\.$/);
});

test("a file can be chosen twice, and a PGM's maximum is white", async () => {
  const file = { name: "dim.pgm", mimeType: "image/x-portable-graymap", buffer: Buffer.from("P5 3 1 15 \x00\x05\x0f") };
  await page.setInputFiles("#file", file);
  await sizes("dim.pgm");
  assert.equal(await page.inputValue("#file"), "");
  const red = await page.$eval("canvas", (canvas) => [...canvas.getContext("2d").getImageData(0, 0, 3, 1).data].filter((_, i) => i % 4 === 0));
  assert.deepEqual(red, [0, 85, 255]);
});

test("the chart says while it is unfinished, fits a phone, and the picture can be enlarged", async () => {
  const before = page.viewportSize();
  await page.setViewportSize({ width: 360, height: 700 });
  await drop("phone.g4", fax.encode(letter.data, letter));
  await page.locator("#progress", { hasText: "Measuring" }).waitFor();
  await sizes("phone.g4");
  assert.equal(await page.textContent("#progress"), "");
  assert.ok(await page.$$eval("html, th, td", (all) => all.every((each) => each.scrollWidth <= each.clientWidth)));
  const shown = async () => (await page.locator("canvas").boundingBox()).width;
  assert.ok((await shown()) < 360);
  await page.click("#enlarge");
  assert.ok((await shown()) >= 1728);
  assert.ok(await page.$eval("#pane", (pane) => pane.scrollLeft > 600 && pane.scrollTop > 800));
  await page.getByRole("button", { name: "Shrink" }).click();
  assert.ok((await shown()) < 360);
  await page.setViewportSize(before);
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
