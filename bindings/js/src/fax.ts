import { Call, type Span } from "./call.js";
import { RlekitError, Status, badArgument } from "./error.js";
import { FORMAT, type Format, optionsStruct } from "./fax-format.js";
import * as c from "./generated/header.js";
import { type Bytes, type Limit, flag, integer, maxSizeOf, within } from "./input.js";
import { checkNames, warnOnce } from "./options.js";
import { source } from "./picture.js";
import { type Decoded, type Policy, decodeWithReport, policyFlags } from "./report.js";

export { type Coding, type Format, type PdfParams, fromPdf, fromTiff } from "./fax-format.js";
export { type Guess, guess } from "./fax-guess.js";
export { type RgbaOptions, toRgba } from "./rgba.js";
export type { TiffDirectory, TiffTags } from "./tiff-tags.js";

/** The buffer size to try for a page of unknown height. If the page is larger, its rows are counted first. */
const LIKELY_SIZE = 16 * 2 ** 20;

export interface EncodeOptions extends Format {
  width: number;
  /** By default, all the rows in the data. */
  height?: number;
  /** Bytes from the start of one row to the start of the next, if there are gaps. */
  stride?: number;
}

export interface DecodeOptions extends Format, Policy, Limit {
  width: number;
  /** If absent or 0, all the rows of the stream are decoded. If the stream has fewer rows, the rest are white. */
  height?: number;
  /** Replace a damaged row with the last undamaged one, as fax machines do. */
  repeatAbove?: boolean;
}

export interface Page extends Decoded {
  width: number;
  height: number;
  /** Present if a 0 in `data` is to be drawn black, because of `whiteIs1` or `photometric`. */
  blackIsZero?: true;
}

/** Encodes 1-bit pixels, packed high bit first, with each row starting on a byte. Black is 1 unless `whiteIs1`. */
export function encode(data: Bytes, options: EncodeOptions): Uint8Array<ArrayBuffer> {
  checkNames(options, [...FORMAT, "width", "height", "stride", "channels", "bits"]);
  if (!isBilevel(options)) throw badArgument("fax codes 1 channel of 1 bit: pack the pixels 8 to a byte, and leave out channels and bits");
  return Call.run((call) => {
    const width = widthOf(options);
    const { src, image } = source(call, data, { width, height: options.height || undefined, stride: options.stride, bits: 1 });
    const how = [image, optionsStruct(call, options), ...call.room(call.c.rlekit_fax_work_size(image))] as const;
    const dst = call.room(call.c.rlekit_fax_bound(image));
    return call.output(dst, (...out) => call.c.rlekit_fax_encode(...src, ...out, ...how));
  });
}

/** Decodes a page, a TIFF strip or a PDF stream to rows of 1-bit pixels, packed as for `encode`. */
export function decode(coded: Bytes, options: DecodeOptions): Page {
  checkNames(options, [...FORMAT, "width", "height", "repeatAbove", "strict", "salvage", "maxSize"]);
  if (!isBilevel(options)) warnOnce("fax.decode ignores channels and bits, and gives 1 bit a pixel. fax.toRgba makes RGBA of that.");
  return Call.run((call) => {
    const width = widthOf(options);
    const height = integer("height", options.height ?? 0);
    const rowLength = Math.ceil(width / 8);
    const src = call.input(coded);
    const dst = call.reserve(height > 0 ? within(options, height * rowLength) : Math.min(LIKELY_SIZE, maxSizeOf(options)));
    const image = call.struct(c.rlekit_image, { width, height });
    const flags = policyFlags(options) | flag("repeatAbove", options.repeatAbove, c.RLEKIT_FAX_REPEAT_ABOVE);
    const format = optionsStruct(call, options, flags);
    const how = [image, format, ...call.room(call.c.rlekit_fax_work_size(image))] as const;
    const blackIsZero = (options.whiteIs1 === true) !== (options.photometric === 1);

    const into = (room: Span): Page => {
      const { data, report } = decodeWithReport(call, room, (out, address) =>
        call.c.rlekit_fax_decode(...src, ...out, ...how, address),
      );
      return { data, width, height: data.length / rowLength, report, ...(blackIsZero && { blackIsZero }) };
    };
    try {
      return into(dst);
    } catch (error) {
      if (!(error instanceof RlekitError) || error.status !== Status.DST_TOO_SMALL) throw error;
      const rows = call.number((out) => call.c.rlekit_fax_count_rows(...src, out, ...how));
      return into(call.reserve(within(options, rows * rowLength)));
    }
  });
}

function isBilevel({ channels, bits }: Format & { channels?: unknown; bits?: unknown }): boolean {
  return (channels ?? 1) === 1 && (bits ?? 1) === 1;
}

function widthOf(options: { width: number }): number {
  return integer("width", options.width, 1, c.RLEKIT_FAX_MAX_WIDTH);
}
