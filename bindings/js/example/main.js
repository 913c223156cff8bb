// The page: takes a file, shows its picture, and fills the chart.
import { fax } from "../dist/index.js";
import { openFax, streamOf } from "./fax.js";
import { codecsFor, measure } from "./measure.js";
import { openPicture } from "./open.js";
import { describe, toRgba } from "./pixels.js";

/** @type {<T>(id: string, type: new () => T) => T} */
function element(id, type) {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`the page lacks #${id}`);
}

const [chart, result, status, progress] = ["chart", "result", "status", "progress"].map((id) => element(id, HTMLElement));
const [view, pane, enlarge] = ["view", "pane", "enlarge"].map((id) => element(id, HTMLElement));
const [chooser, width, lsbFirst] = ["file", "width", "lsbFirst"].map((id) => element(id, HTMLInputElement));
const [coding, padding] = ["coding", "padding"].map((id) => element(id, HTMLSelectElement));
const faxForm = element("fax", HTMLFormElement);
const canvas = element("picture", HTMLCanvasElement);

/**
 * The file on show.
 * @type {{ name: string, bytes: Uint8Array, guess?: fax.Guess }}
 */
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
  faxForm.reset();
  setEnlarged(false);
  return start(file.name, async (signal) => {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const picture = await openPicture(bytes);
    signal.throwIfAborted();
    current = { name: file.name, bytes };
    if (picture) return show(picture, { note: "", isProblem: false }, signal);
    faxForm.hidden = false;
    current.guess = fax.guess(streamOf(bytes));
    return showGuess(signal);
  });
}

/** @param {AbortSignal} signal */
async function showGuess(signal) {
  const { guess } = current;
  if (!guess) throw new Error("not a picture, and it does not look like a fax stream. If it is one, set its width and coding");
  [width.valueAsNumber, coding.value, lsbFirst.checked] = [guess.width, guess.coding ?? "g4", guess.lsbFirst ?? false];
  padding.value = guess.wordAlign ? "16" : guess.byteAlign ? "8" : "1";
  return showFax(signal);
}

/** @param {AbortSignal} signal */
async function showFax(signal) {
  const settings = {
    width: width.valueAsNumber,
    coding: /** @type {fax.Coding} */ (coding.value),
    lsbFirst: lsbFirst.checked,
    byteAlign: padding.value === "8",
    wordAlign: padding.value === "16",
  };
  const outcome = openFax(streamOf(current.bytes), settings, current.guess);
  return outcome.picture ? show(outcome.picture, outcome, signal) : say(`${current.name}: ${outcome.note}`, true);
}

/** @param {boolean} isEnlarged */
function setEnlarged(isEnlarged) {
  view.classList.toggle("enlarged", isEnlarged);
  enlarge.textContent = isEnlarged ? "Shrink" : "Enlarge";
}

/**
 * Keeps a place of the picture in the middle, since the corner of a page is mostly blank.
 * @param {number} x from 0 to 1
 * @param {number} y from 0 to 1
 */
function toggleSize(x, y) {
  setEnlarged(!view.classList.contains("enlarged"));
  pane.scrollTo(x * canvas.clientWidth - pane.clientWidth / 2, y * canvas.clientHeight - pane.clientHeight / 2);
}

/**
 * @param {import("./pixels.js").Picture} picture
 * @param {{ note: string, isProblem: boolean }} outcome
 * @param {AbortSignal} signal
 */
async function show(picture, { note, isProblem }, signal) {
  [canvas.width, canvas.height] = [picture.width, picture.height];
  canvas.getContext("2d")?.putImageData(toRgba(picture), 0, 0);
  say(`${current.name} (${current.bytes.length.toLocaleString("en")} bytes): ${describe(picture)}. ${note}`, isProblem);
  chart.replaceChildren();
  result.hidden = false;
  result.ariaBusy = "true";
  const [codecs, results] = [codecsFor(picture), /** @type {import("./measure.js").Result[]} */ ([])];
  for (const codec of codecs) {
    progress.textContent = `Measuring codec ${results.length + 1} of ${codecs.length}…`;
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
    results.push(measure(codec, picture.data));
    draw(results);
  }
  progress.textContent = "";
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
chooser.addEventListener("change", () => {
  if (chooser.files?.[0]) openFile(chooser.files[0]);
  // Otherwise the same file would be no change the next time.
  chooser.value = "";
});
faxForm.addEventListener("change", () => faxForm.requestSubmit());
faxForm.addEventListener("submit", (event) => {
  event.preventDefault();
  start(current.name, showFax);
});
element("guess", HTMLElement).addEventListener("click", () => start(current.name, showGuess));
enlarge.addEventListener("click", () => toggleSize(0.5, 0.5));
canvas.addEventListener("click", ({ offsetX, offsetY }) => toggleSize(offsetX / canvas.clientWidth, offsetY / canvas.clientHeight));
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
