// The two calls of a codec that takes plain bytes and has no options.
import { Call } from "./call.js";
import { type Bytes, type Limit, within } from "./input.js";
import { checkNames } from "./options.js";

type Codec = "mespotine" | "mod2" | "packbits";

export function encodeBytes(codec: Codec, data: Bytes): Uint8Array<ArrayBuffer> {
  return Call.run((call) => {
    const src = call.input(data);
    const dst = call.room(call.c[`rlekit_${codec}_bound`](src[1]));
    return call.output(dst, (...out) => call.c[`rlekit_${codec}_encode`](...src, ...out));
  });
}

export function decodeBytes(codec: Codec, coded: Bytes, limit: Limit): Uint8Array<ArrayBuffer> {
  checkNames(limit, ["maxSize"]);
  return Call.run((call) => {
    const src = call.input(coded);
    const size = call.number((out) => call.c[`rlekit_${codec}_decoded_size`](...src, out));
    return call.output(call.reserve(within(limit, size)), (...out) => call.c[`rlekit_${codec}_decode`](...src, ...out));
  });
}
