import { Call, type Span } from "./call.js";
import { badArgument } from "./error.js";
import * as c from "./generated/header.js";
import { type Bytes, type Limit, choice, flag, within } from "./input.js";
import { SHAPE, checkNames } from "./options.js";
import { type Layout, type Shape, source } from "./picture.js";

const CODECS = {
  stored: c.RLEKIT_CODEC_STORED,
  mespotine: c.RLEKIT_CODEC_MESPOTINE,
  "mespotine-singles": c.RLEKIT_CODEC_MESPOTINE_SINGLES,
  "mespotine-bits": c.RLEKIT_CODEC_MESPOTINE_BITS,
  mod1: c.RLEKIT_CODEC_MOD1,
  mod2: c.RLEKIT_CODEC_MOD2,
  "mod2-arith": c.RLEKIT_CODEC_MOD2_ARITH,
  packbits: c.RLEKIT_CODEC_PACKBITS,
  "pdf-rl": c.RLEKIT_CODEC_PDF_RL,
  vertical: c.RLEKIT_CODEC_VERTICAL,
  blocksort: c.RLEKIT_CODEC_BLOCKSORT,
  "blocksort-m99": c.RLEKIT_CODEC_BLOCKSORT_M99,
  raster: c.RLEKIT_CODEC_RASTER,
  "raster-fast": c.RLEKIT_CODEC_RASTER_FAST,
  mh: c.RLEKIT_CODEC_MH,
  g3: c.RLEKIT_CODEC_G3,
  "g3-2d": c.RLEKIT_CODEC_G3_2D,
  g4: c.RLEKIT_CODEC_G4,
  "bmp-rle4": c.RLEKIT_CODEC_BMP_RLE4,
  "bmp-rle8": c.RLEKIT_CODEC_BMP_RLE8,
  tga: c.RLEKIT_CODEC_TGA,
  pcx: c.RLEKIT_CODEC_PCX,
  dicom: c.RLEKIT_CODEC_DICOM,
  "mespotine-filtered": c.RLEKIT_CODEC_MESPOTINE_FILTERED,
};

export type Codec = keyof typeof CODECS;

/** With a `width`, the data is a picture. The picture codecs, such as "raster" and "g4", require that. */
export interface Options extends Partial<Layout> {
  /** "mespotine" by default. For the fax codecs, `bits` is 1 by default. */
  codec?: Codec;
  /** Record that 16-bit samples have their high byte first. */
  bigEndian?: boolean;
  /** Write version 1 of raster's format, which release 1.0 of the C library can read. */
  version1?: boolean;
}

export interface Info {
  /** The bytes that the frame decodes to. */
  size: number;
  /** Present if the frame holds one picture and nothing else. */
  picture?: Required<Shape> & { bigEndian: boolean };
}

/** Writes a frame: the format of the tool's .rlk files, whose blocks have checksums and record their codec. */
export function encode(data: Bytes, options: Options = {}): Uint8Array<ArrayBuffer> {
  checkNames(options, [...SHAPE, "stride", "codec", "bigEndian", "version1"]);
  return Call.run((call) => {
    const { codec: name = "mespotine", bigEndian, version1, width } = options;
    const codec = choice("codec", name, CODECS);
    if (width === undefined && (options.height ?? options.channels ?? options.bits ?? options.stride) !== undefined) {
      throw badArgument("a picture needs a width");
    }
    const isFax = codec >= c.RLEKIT_CODEC_MH && codec <= c.RLEKIT_CODEC_G4;
    const { src, image } =
      width === undefined
        ? { src: call.input(data), image: 0 }
        : source(call, data, { ...options, width, bits: options.bits ?? (isFax ? 1 : 8) });
    const flags =
      flag("bigEndian", bigEndian, c.RLEKIT_FRAME_BIG_ENDIAN) | flag("version1", version1, c.RLEKIT_RASTER_VERSION_1);
    const how = [image, call.struct(c.rlekit_frame_options, { codec, flags })] as const;
    const work = call.room(call.c.rlekit_frame_encode_work_size(src[1], ...how));
    const dst = call.room(call.c.rlekit_frame_bound(src[1], ...how));
    return call.output(dst, (...out) => call.c.rlekit_frame_encode(...src, ...out, ...how, ...work));
  });
}

/** Decodes and verifies a frame of any codec. Frames that follow each other decode as one. */
export function decode(coded: Bytes, options: Limit = {}): Info & { data: Uint8Array<ArrayBuffer> } {
  checkNames(options, ["maxSize"]);
  return Call.run((call) => {
    const src = call.input(coded);
    const { workSize, ...found } = readHeaders(call, src);
    const dst = call.reserve(within(options, found.size));
    const work = call.reserve(workSize);
    const data = call.output(dst, (...out) => call.c.rlekit_frame_decode(...src, ...out, 0, ...work));
    return { data, ...found };
  });
}

/** Checks the headers, but not the data. */
export function info(coded: Bytes): Info {
  const { size, picture } = Call.run((call) => readHeaders(call, call.input(coded)));
  return picture ? { size, picture } : { size };
}

function readHeaders(call: Call, src: Span): Info & { workSize: number } {
  const address = call.struct(c.rlekit_frame_contents);
  call.check(call.c.rlekit_frame_info(...src, address));
  const { decoded_size, work_size, width, height, channels, bits, flags } = call.fields(c.rlekit_frame_contents, address);
  const picture = { width, height, channels, bits, bigEndian: (flags & c.RLEKIT_FRAME_BIG_ENDIAN) !== 0 };
  return { size: decoded_size, workSize: work_size, ...(width > 0 && { picture }) };
}
