// Reads a bare fax stream, and says in plain words how that went.
import { RlekitError, fax } from "../dist/index.js";
import { MAX_PIXELS } from "./open.js";

/** @typedef {{ picture?: import("./pixels.js").Picture, note: string, isProblem: boolean }} Outcome */

const CODINGS = { g4: "T.6", g3: "T.4, 1D", "g3-2d": "T.4, 2D", mh: "Modified Huffman" };

/**
 * Without the 64 bytes that DigiFAX puts before a page.
 * @param {Uint8Array} file
 */
export function streamOf(file) {
  return String.fromCharCode(...file.subarray(0, 17)) === "\0PC Research, Inc" ? file.subarray(64) : file;
}

/**
 * @param {Uint8Array} stream
 * @param {fax.Format & { width: number }} settings
 * @param {fax.Guess | undefined} guess
 * @returns {Outcome}
 */
export function openFax(stream, settings, guess) {
  const advice = guess && adviceOn(settings, guess);
  let page;
  try {
    page = fax.decode(stream, { ...(!advice && guess), ...settings, salvage: true, maxSize: MAX_PIXELS / 8 });
  } catch (error) {
    if (!(error instanceof RlekitError) || error.code === "BAD_ARGUMENT") throw error;
    const cause = error.code === "LIMIT" ? "The picture is too large for this page." : "No row decodes.";
    return { note: `${cause} ${advice ?? "Try another coding or width."}`, isProblem: true };
  }
  const { report, ...shape } = page;
  const picture = { ...shape, channels: 1, bits: 1 };
  const loss = lossIn(report, stream.length);
  if (advice) return { picture, note: advice, isProblem: true };
  if (loss && !guess) return { picture, note: "The rows do not fit these settings. Try another coding or width.", isProblem: true };
  if (loss) return { picture, note: loss, isProblem: true };
  const doubts = [
    guess?.isLeastWidth && guess.width === settings.width && "The stream gives only a least width, so the page may be wider.",
    settings.coding === "g4" &&
      (guess?.endMark === false || report.repairs.includes("missing-end")) &&
      "The stream has no end mark, so it may be cut off after a row.",
  ];
  return { picture, note: doubts.filter(Boolean).join(" "), isProblem: false };
}

/**
 * What is wrong with the settings, if they contradict the guess.
 * @param {fax.Format & { width: number }} settings
 * @param {fax.Guess} guess
 */
function adviceOn(settings, guess) {
  const padding = (/** @type {fax.Format} */ { byteAlign, wordAlign }) => (wordAlign ? 16 : byteAlign ? 8 : 1);
  let fault;
  if (settings.coding !== guess.coding) {
    fault = `The coding is probably wrong: the stream looks like ${CODINGS[guess.coding ?? "g4"]}.`;
  } else if (!settings.lsbFirst !== !guess.lsbFirst) {
    fault = `The bit order is probably wrong: the stream has its ${guess.lsbFirst ? "low" : "high"} bit first.`;
  } else if (guess.isLeastWidth ? settings.width < guess.width : settings.width !== guess.width) {
    fault = `The width is probably wrong: the rows have ${guess.isLeastWidth ? "at least " : ""}${guess.width} pixels.`;
  } else if (padding(settings) !== padding(guess)) {
    fault = "The padding of the rows is probably wrong.";
  }
  return fault && `${fault} Try “Guess again”.`;
}

/**
 * @param {import("../dist/index.js").Report} report
 * @param {number} length
 */
function lossIn({ damage, damagedRows, repairs, rows, srcUsed }, length) {
  if (!damage) return repairs.includes("clipped") ? "Some rows are longer than the width, and are cut." : undefined;
  if (repairs.includes("short") && damage.row >= rows - 1 && srcUsed >= length - 4) {
    return `The stream is cut off in row ${damage.row + 1}, so the rest of the page is missing. Try to get the file again.`;
  }
  const extent = damagedRows > 1 ? `, and ${damagedRows} rows may be wrong` : "";
  return `The stream is damaged in row ${damage.row + 1}${extent}. Try to get the file again.`;
}
