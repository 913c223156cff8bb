import { Call, type Span } from "./call.js";
import { RlekitError, Status } from "./error.js";
import * as c from "./generated/header.js";
import { type Bytes, type Limit, flag, maxSizeOf } from "./input.js";
import { SHAPE, checkNames } from "./options.js";
import { type Layout, type Shape, destination, source } from "./picture.js";

export interface Options extends Layout {
  /** Leave out the Huffman codes. Photographs then hardly shrink. */
  fast?: boolean;
  /** Record that 16-bit samples have their high byte first. */
  bigEndian?: boolean;
  /** Write version 1 of raster's format, which release 1.0 of the C library can read. */
  version1?: boolean;
}

export interface Info extends Required<Shape> {
  /** As given to `encode`: decoding never swaps bytes. */
  bigEndian: boolean;
}

/** Codes a picture of 1 bit, or of 1 to 4 channels of 8 or 16 bits. The stream holds its shape. */
export function encode(data: Bytes, options: Options): Uint8Array<ArrayBuffer> {
  checkNames(options, [...SHAPE, "stride", "fast", "bigEndian", "version1"]);
  return Call.run((call) => {
    const { src, image } = source(call, data, options);
    const flags =
      flag("fast", options.fast, c.RLEKIT_RASTER_FAST) |
      flag("version1", options.version1, c.RLEKIT_RASTER_VERSION_1) |
      flag("bigEndian", options.bigEndian, c.RLEKIT_RASTER_BIG_ENDIAN);
    const work = call.room(call.c.rlekit_raster_work_size(image));
    const dst = call.room(call.c.rlekit_raster_bound(image));
    return call.output(dst, (...out) => call.c.rlekit_raster_encode(...src, ...out, image, flags, ...work));
  });
}

export function decode(coded: Bytes, options: Limit = {}): Info & { data: Uint8Array<ArrayBuffer> } {
  checkNames(options, ["maxSize"]);
  return Call.run((call) => {
    const src = call.input(coded);
    const found = readHeader(call, src);
    // This checks that all the bands are present, so that a bare header cannot make us allocate a large picture.
    call.number((out) => call.c.rlekit_raster_decoded_size(...src, out));
    const { dst, image } = destination(call, { ...found, maxSize: maxSizeOf(options) });
    const work = call.room(call.c.rlekit_raster_work_size(image));
    const data = call.output(dst, (...out) => call.c.rlekit_raster_decode(...src, ...out, image, ...work));
    return { data, ...found };
  });
}

/** Reads only the header. */
export function info(coded: Bytes): Info {
  return Call.run((call) => readHeader(call, call.input(coded)));
}

function readHeader(call: Call, src: Span): Info {
  const image = call.struct(c.rlekit_image);
  const flags = call.number((out) => {
    const status = call.c.rlekit_raster_info(...src, image, out);
    // The format has no magic number, so other data is a far likelier cause than a newer release.
    if (status === Status.UNKNOWN_VERSION) {
      throw new RlekitError(status, "the input is not a raster stream: its first byte is no known version of that format");
    }
    return status;
  });
  const { width, height, channels, bits } = call.fields(c.rlekit_image, image);
  return { width, height, channels, bits, bigEndian: (flags & c.RLEKIT_RASTER_BIG_ENDIAN) !== 0 };
}
