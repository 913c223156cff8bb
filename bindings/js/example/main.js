// The page: takes a file, shows its picture, and fills the chart.
import { codecsFor, measure } from "./measure.js";
import { guessFax, openFax, openPicture } from "./open.js";
import { describe, toRgba } from "./pixels.js";

/** @type {<T>(id: string, type: new () => T) => T} */
function element(id, type) {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`the page lacks #${id}`);
}

const [chart, result, status, faxForm] = ["chart", "result", "status", "fax"].map((id) => element(id, HTMLElement));
const [chooser, width, lsbFirst, byteAlign] = ["file", "width", "lsbFirst", "byteAlign"].map((id) =>
  element(id, HTMLInputElement),
);
const coding = element("coding", HTMLSelectElement);
const canvas = element("picture", HTMLCanvasElement);

/** The file on show. */
let current = { name: "", bytes: new Uint8Array() };
/** Stops the work on one file when another comes. */
let job = new AbortController();

/**
 * @param {string} name
 * @param {(signal: AbortSignal) => Promise<void>} work
 */
async function start(name, work) {
  job.abort();
  const { signal } = (job = new AbortController());
  result.hidden = true;
  say(`Reading ${name}…`);
  try {
    await work(signal);
  } catch (error) {
    if (!signal.aborted) say(`${name}: ${error instanceof Error ? error.message : error}.`, true);
  }
}

/** @type {(text: string, isProblem?: boolean) => void} */
function say(text, isProblem = false) {
  status.textContent = text;
  status.classList.toggle("problem", isProblem);
}

/** @param {File} file */
function openFile(file) {
  faxForm.hidden = true;
  return start(file.name, async (signal) => {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const picture = await openPicture(bytes);
    signal.throwIfAborted();
    current = { name: file.name, bytes };
    if (picture) return show(picture, "", signal);

    faxForm.hidden = false;
    const guess = guessFax(bytes);
    if (!guess) throw new Error("not a picture, nor a fax stream of a usual width. If it is one, set its width and coding");
    [width.valueAsNumber, coding.value] = [guess.width, guess.coding ?? "g4"];
    [lsbFirst.checked, byteAlign.checked] = [guess.lsbFirst ?? false, false];
    return showFax(signal);
  });
}

/** @param {AbortSignal} signal */
async function showFax(signal) {
  const { picture, report } = openFax(current.bytes, {
    width: width.valueAsNumber,
    coding: /** @type {import("../dist/index.js").fax.Coding} */ (coding.value),
    lsbFirst: lsbFirst.checked,
    byteAlign: byteAlign.checked,
    salvage: true,
  });
  const repaired = ` Repaired: ${report.repairs.join(", ")}. Damaged rows: ${report.damagedRows}.`;
  return show(picture, report.repairCount > 0 ? repaired : "", signal);
}

/**
 * @param {import("./pixels.js").Picture} picture
 * @param {string} note
 * @param {AbortSignal} signal
 */
async function show(picture, note, signal) {
  [canvas.width, canvas.height] = [picture.width, picture.height];
  canvas.getContext("2d")?.putImageData(toRgba(picture), 0, 0);
  say(`${current.name} (${current.bytes.length.toLocaleString("en")} bytes): ${describe(picture)}.${note}`);
  chart.replaceChildren();
  result.hidden = false;
  result.ariaBusy = "true";
  const results = [];
  for (const codec of codecsFor(picture)) {
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
    results.push(measure(codec, picture.data));
    draw(results);
  }
  result.ariaBusy = "false";
}

/** @param {import("./measure.js").Result[]} results */
function draw(results) {
  const rows = [...results].sort((a, b) => a.size - b.size).map((each) => {
    const row = document.createElement("tr");
    row.append(Object.assign(document.createElement("th"), { scope: "row", textContent: each.name }));
    for (const column of /** @type {const} */ (["size", "encoding", "decoding"])) {
      const values = results.map((other) => other[column]);
      const cell = row.insertCell();
      cell.textContent = each[column].toLocaleString("en", { maximumFractionDigits: each[column] < 10 ? 1 : 0 });
      cell.style.setProperty("--share", `${(100 * each[column]) / Math.max(...values)}%`);
      cell.classList.toggle("best", each[column] === (column === "size" ? Math.min : Math.max)(...values));
    }
    return row;
  });
  chart.replaceChildren(...rows);
}

/** A page of text in black and white, as a PNG. */
async function samplePage() {
  const page = new OffscreenCanvas(1728, 2200);
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (page.getContext("2d"));
  context.font = "44px serif";
  for (let line = 1; line <= 26; line++) {
    context.fillText(`${line}. A run of ${line ** 3} white pixels is shorter to count than to list.`, 180, 150 + 72 * line);
  }
  const image = context.getImageData(0, 0, page.width, page.height);
  for (let i = 0; i < image.data.length; i += 4) {
    image.data.fill(image.data[i + 3] > 127 ? 0 : 255, i, i + 3)[i + 3] = 255;
  }
  context.putImageData(image, 0, 0);
  return new File([await page.convertToBlob()], "sample.png");
}

element("sample", HTMLElement).addEventListener("click", async () => openFile(await samplePage()));
chooser.addEventListener("change", () => chooser.files?.[0] && openFile(chooser.files[0]));
faxForm.addEventListener("change", () => start(current.name, showFax));
faxForm.addEventListener("submit", (event) => event.preventDefault());
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  if (event.dataTransfer?.files[0]) openFile(event.dataTransfer.files[0]);
});
