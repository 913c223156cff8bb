import { RlekitError, Status } from "./error.js";
import { type Format, formatFrom } from "./fax-format.js";
import * as c from "./generated/header.js";
import type { Bytes } from "./input.js";

/** The format that `guess` found. Pass it to `decode` as the options. */
export interface Guess extends Format {
  width: number;
  /** True if the page may be wider than `width`. A T.6 stream need not record its right margin. */
  isLeastWidth: boolean;
  /** "medium" if the stream is damaged or truncated; "low" if it is so short that another format might fit too. */
  confidence: "low" | "medium" | "high";
}

/**
 * Finds the coding, bit order, alignment and width of a fax stream. Returns `undefined` if the data is not a fax
 * stream, or is too short to recognise.
 */
export function guess(coded: Bytes): Guess | undefined {
  let found = { width: 0, is_least_width: 0, confidence: 0 };
  try {
    const format = formatFrom((call, options) => {
      const findings = call.struct(c.rlekit_fax_findings);
      const [src, work] = [call.input(coded), call.reserve(c.RLEKIT_FAX_GUESS_WORK_SIZE)];
      const status = call.c.rlekit_fax_guess(...src, options, findings, ...work);
      found = call.fields(c.rlekit_fax_findings, findings);
      return status;
    });
    const confidence = (["low", "medium", "high"] as const)[found.confidence - c.RLEKIT_FAX_CONFIDENCE_LOW];
    return { ...format, width: found.width, isLeastWidth: found.is_least_width !== 0, confidence };
  } catch (error) {
    if (error instanceof RlekitError && error.status === Status.CORRUPT) return undefined;
    throw error;
  }
}
