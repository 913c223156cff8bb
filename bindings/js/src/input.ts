// Checks on what a caller passes. WebAssembly would turn any value into some 32-bit integer.
import { RlekitError, Status, badArgument } from "./error.js";

/** Input. A wider typed array stands for its bytes, which are little-endian. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

export interface Limit {
  /** The most bytes to decode; more is a LIMIT error. The default is 256 MiB. */
  maxSize?: number;
}

/** @internal */
export function bytesOf(data: Bytes): Uint8Array {
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  // Unlike instanceof, this also recognises buffers from other windows and frames.
  if (/ArrayBuffer]$/.test(Object.prototype.toString.call(data))) return new Uint8Array(data);
  throw badArgument("the data must be a Uint8Array, another typed array or an ArrayBuffer");
}

/** @internal */
export function integer(name: string, value: unknown, least = 0, most = 2 ** 32 - 1): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < least) {
    const given = typeof value === "string" || Array.isArray(value) ? JSON.stringify(value) : String(value);
    throw badArgument(`${name} must be a whole number of at least ${least}, not ${given}`);
  }
  if (value > most) throw new RlekitError(Status.LIMIT, `${name} is ${value}, and can be at most ${most}`);
  return value;
}

/** @internal */
export function flag(name: string, value: unknown, ifTrue: number, ifFalse = 0): number {
  if (value === undefined) return 0;
  if (typeof value !== "boolean") throw badArgument(`${name} must be true or false`);
  return value ? ifTrue : ifFalse;
}

/** @internal */
export function choice<T>(name: string, value: string, choices: Record<string, T>): T {
  if (Object.hasOwn(choices, value)) return choices[value];
  throw badArgument(`${name} must be one of ${Object.keys(choices).join(", ")}, not ${String(value)}`);
}

/** @internal */
export function record<T>(name: string, value: T): T {
  if (typeof value !== "object" || value === null) throw badArgument(`${name} must be an object`);
  // An array, a Map or a PDF library's dictionary has none of our keys, and would silently select all the defaults.
  if (Array.isArray(value) || ("get" in value && typeof value.get === "function")) {
    throw badArgument(`${name} must be a plain object`);
  }
  return value;
}

/** @internal */
export function maxSizeOf(limit: Limit): number {
  const { maxSize = 256 * 2 ** 20 } = record("the options", limit);
  return maxSize === Infinity ? maxSize : integer("maxSize", maxSize, 0, Infinity);
}

/** @internal */
export function within(limit: Limit, size: number): number {
  const maxSize = maxSizeOf(limit);
  if (size <= maxSize) return size;
  throw new RlekitError(Status.LIMIT, `the data would decode to ${size} bytes, and maxSize is ${maxSize}`);
}
