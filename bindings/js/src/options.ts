// Warns about options that have no effect. They are not errors, because a program may pass a larger
// object of its own as the options.
import { record } from "./input.js";

/** What PDF, TIFF, DICOM and other libraries call each option, in lower case. */
const OTHER_NAMES: Record<string, string[] | undefined> = {
  width: ["columns", "imagewidth"],
  height: ["rows", "imagelength"],
  channels: ["samplesperpixel", "components"],
  bits: ["bitspersample", "bitsallocated", "bitspercomponent", "bitdepth"],
  planar: ["planarconfiguration"],
  codec: ["coding"],
  coding: ["k", "compression", "t4options", "codec", "encoding"],
  lsbFirst: ["fillorder"],
  whiteIs1: ["blackis1"],
  blackIsZero: ["blackis1", "whiteis1", "photometric"],
  byteAlign: ["encodedbytealign"],
  eol: ["endofline"],
  endMark: ["endofblock"],
  photometric: ["photometricinterpretation"],
};

/** @internal */
export const SHAPE = ["width", "height", "channels", "bits"];

const warned = new Set<string>();

/** @internal */
export function warnOnce(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  console.warn(`rlekit: ${message}`);
}

/**
 * Warns about each unknown key that looks like a mistake for one of `names`.
 * @internal
 */
export function checkNames(options: object, names: readonly string[]): void {
  for (const key of Object.keys(record("the options", options))) {
    if (names.includes(key)) continue;
    const plain = key.toLowerCase().replace(/[^a-z\d]/g, "");
    // Try OTHER_NAMES first: PDF's K selects the coding, so it must not be matched with the option k.
    const meant =
      names.find((name) => OTHER_NAMES[name]?.includes(plain)) ?? names.find((name) => isAlike(plain, name.toLowerCase()));
    if (meant === undefined) continue;
    // A caller's object often has the shape under other names too, or merges a format with a decoded page.
    if ([...SHAPE, "blackIsZero"].includes(meant) && Reflect.get(options, meant) !== undefined) continue;
    const remark = plain === "blackis1" && meant !== "BlackIs1" ? ", which is its opposite" : "";
    warnOnce(`the option "${key}" is ignored. Did you mean "${meant}"${remark}?`);
  }
}

/** Whether the two differ by at most one added, missing, changed or swapped letter. Short names must match exactly. */
function isAlike(key: string, name: string): boolean {
  if (key === name) return true;
  if (name.length < 5) return false;
  let at = 0;
  while (key[at] === name[at]) at++;
  const restsMatch = (inKey: number, inName: number) => key.slice(at + inKey) === name.slice(at + inName);
  const isSwap = key[at] === name[at + 1] && key[at + 1] === name[at] && restsMatch(2, 2);
  return isSwap || restsMatch(1, 0) || restsMatch(0, 1) || restsMatch(1, 1);
}
