import { RlekitError, Status } from "./error.js";
import { type Format, formatFrom } from "./fax-format.js";
import * as c from "./generated/header.js";
import type { Bytes } from "./input.js";

/** It serves as the options of `decode`. */
export interface Guess extends Format {
  width: number;
  /** Whether the page may have a wider margin, which T.6 need not show. */
  isLeastWidth: boolean;
  /** "medium" for a stream that is damaged or cut, and "low" for a very short one. */
  confidence: "low" | "medium" | "high";
}

/** Finds the coding, bit order, alignment and width of a stream. Gives nothing for what is no fax. */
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
