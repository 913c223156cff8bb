// Converts a fax format between JavaScript's options and C's struct.
import { Call } from "./call.js";
import { badArgument } from "./error.js";
import * as c from "./generated/header.js";
import { choice, flag, integer, record } from "./input.js";
import { checkNames } from "./options.js";
import { type TiffDirectory, type TiffTags, readTags } from "./tiff-tags.js";

const CODINGS = { mh: c.RLEKIT_FAX_MH, g3: c.RLEKIT_FAX_G3, "g3-2d": c.RLEKIT_FAX_G3_2D, g4: c.RLEKIT_FAX_G4 };

/** Modified Huffman, T.4 with 1D rows, T.4 with 2D rows too, or T.6. */
export type Coding = keyof typeof CODINGS;

/** How a fax stream is laid out. If only `coding` is set, the stream is a TIFF strip as libtiff writes it. */
export interface Format {
  /** "g4" by default. */
  coding?: Coding;
  /** "g3-2d" encodes every k-th row without reference to the row above. The default is 2. */
  k?: number;
  /** Each coded byte starts at its low bit. */
  lsbFirst?: boolean;
  /** A white pixel is 1, and a black one 0. */
  whiteIs1?: boolean;
  /** Zero bits are added before each row's EOL (end-of-line code), so that the EOL ends on a byte boundary. */
  fillBits?: boolean;
  /** Zeros pad each coded row to a byte. */
  byteAlign?: boolean;
  /** Zeros pad each coded row to 16 bits. */
  wordAlign?: boolean;
  /** An EOL comes before each row. By default only in "g3" and "g3-2d". */
  eol?: boolean;
  /** An end marker (RTC or EOFB) follows the last row. By default only in "g4". */
  endMark?: boolean;
  /** TIFF's PhotometricInterpretation. It does not change the data: 1 only reverses the page's `blackIsZero`. */
  photometric?: number;
}

/** The DecodeParms of PDF's CCITTFaxDecode. */
export interface PdfParams {
  K?: number;
  Columns?: number;
  Rows?: number;
  EndOfLine?: boolean;
  EncodedByteAlign?: boolean;
  EndOfBlock?: boolean;
  BlackIs1?: boolean;
}

/** The same with each key as PDF spells it, such as "/K". */
type SlashedParams = { [Key in keyof PdfParams as `/${Key}`]: PdfParams[Key] };

const PDF_KEYS = ["K", "Columns", "Rows", "EndOfLine", "EncodedByteAlign", "EndOfBlock", "BlackIs1"];

/** For each option: its name, the C flag to set if it is true, and the one to set if it is false. */
const FLAGS = [
  ["lsbFirst", c.RLEKIT_FAX_LSB_FIRST, 0],
  ["whiteIs1", c.RLEKIT_FAX_WHITE_IS_1, 0],
  ["fillBits", c.RLEKIT_FAX_FILL_BITS, 0],
  ["byteAlign", c.RLEKIT_FAX_BYTE_ALIGN, 0],
  ["wordAlign", c.RLEKIT_FAX_WORD_ALIGN, 0],
  ["eol", c.RLEKIT_FAX_EOL, c.RLEKIT_FAX_NO_EOL],
  ["endMark", c.RLEKIT_FAX_END_MARK, c.RLEKIT_FAX_NO_END_MARK],
] as const;

/** @internal */
export const FORMAT = ["coding", "k", "photometric", ...FLAGS.map(([name]) => name)];

/** @internal */
export function optionsStruct(call: Call, format: Format, flags = 0): number {
  for (const [name, ifTrue, ifFalse] of FLAGS) flags |= flag(name, format[name], ifTrue, ifFalse);
  const coding = choice("coding", format.coding ?? "g4", CODINGS);
  return call.struct(c.rlekit_fax_options, { coding, flags, k: integer("k", format.k ?? 0) });
}

/**
 * Returns the format of a TIFF strip or tile; add its width and height. Decoding with this format gives the samples
 * as the file stores them. The tags may also be an IFD of UTIF, or the `fileDirectory` of geotiff.js.
 */
export function fromTiff(tags: TiffTags | TiffDirectory): Format {
  const { Compression, PhotometricInterpretation, T4Options = 0, FillOrder = 0, YResolution = 0, ResolutionUnit = 0 } = readTags(tags);
  if (typeof YResolution !== "number") throw badArgument("YResolution must be a number");
  const values = {
    compression: integer("Compression", Compression),
    t4_options: integer("T4Options", T4Options),
    fill_order: integer("FillOrder", FillOrder),
    resolution_unit: integer("ResolutionUnit", ResolutionUnit),
    y_resolution: new Uint32Array(Float32Array.of(YResolution).buffer)[0],
  };
  if (![2, 3, 4, 32771].includes(values.compression)) throw badArgument(`Compression ${Compression} is no fax coding`);
  return {
    ...formatFrom((call, out) => call.c.rlekit_fax_options_from_tiff(out, call.struct(c.rlekit_fax_tiff_tags, values))),
    ...(PhotometricInterpretation === 1 && { photometric: 1 }),
  };
}

/**
 * Returns the format and width of a PDF stream. Decoding with it gives the same bits as the CCITTFaxDecode filter.
 * `height` is set from Rows only if EndOfBlock is false. Rows is unreliable, so add the image's Height if you have it.
 */
export function fromPdf(params: PdfParams & SlashedParams = {}): Format & { width: number; height?: number } {
  checkNames(record("the parameters", params), [...PDF_KEYS, ...PDF_KEYS.map((key) => `/${key}`)]);
  const [K = 0, Columns = 1728, Rows, EndOfLine, EncodedByteAlign, EndOfBlock, BlackIs1] = PDF_KEYS.map(
    (key): unknown => Reflect.get(params, key) ?? Reflect.get(params, `/${key}`) ?? undefined,
  );
  const values = {
    k: integer("K", K, -(2 ** 31), 2 ** 31 - 1),
    end_of_line: flag("EndOfLine", EndOfLine, 1),
    encoded_byte_align: flag("EncodedByteAlign", EncodedByteAlign, 1),
    no_end_of_block: flag("EndOfBlock", EndOfBlock, 0, 1),
    black_is_1: flag("BlackIs1", BlackIs1, 1),
  };
  return {
    ...formatFrom((call, out) => call.c.rlekit_fax_options_from_pdf(out, call.struct(c.rlekit_fax_pdf_params, values))),
    width: integer("Columns", Columns, 1),
    ...(EndOfBlock === false && Rows !== undefined && { height: integer("Rows", Rows) }),
  };
}

/** @internal Lets `fill` write a C options struct, and converts that struct to a format. */
export function formatFrom(fill: (call: Call, address: number) => number): Format {
  const { coding, flags, k } = Call.run((call) => {
    const address = call.struct(c.rlekit_fax_options);
    call.check(fill(call, address));
    return call.fields(c.rlekit_fax_options, address);
  });
  const format: Format = { coding: (Object.keys(CODINGS) as Coding[]).find((name) => CODINGS[name] === coding) };
  if (k > 0) format.k = k;
  for (const [name, ifTrue, ifFalse] of FLAGS) {
    if (flags & (ifTrue | ifFalse)) format[name] = (flags & ifTrue) !== 0;
  }
  return format;
}
