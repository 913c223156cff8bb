// The WebAssembly module and its memory. The library has no allocator, so a call places its buffers
// one after another above the module's own data. The next call reuses that memory.
import { type Damage, RlekitError, Status, badArgument } from "./error.js";
import type { Functions } from "./generated/header.js";
import { wasm } from "./generated/wasm.js";
import { type Bytes, bytesOf } from "./input.js";

const PAGE = 65536;
/** WebAssembly's memory cannot shrink, so an instance that has grown past this size is dropped, not reused. */
const KEPT_MEMORY = 128 * 2 ** 20;

/** A buffer as C takes it. */
export type Span = [address: number, length: number];

let compiled: WebAssembly.Module | undefined;
let idle: Call | undefined;

export class Call {
  readonly c = new WebAssembly.Instance((compiled ??= new WebAssembly.Module(wasm()))).exports as unknown as Functions & {
    memory: WebAssembly.Memory;
  };
  private readonly base = this.c.memory.buffer.byteLength;
  private top = this.base;

  /** Runs `body` on an instance in which no buffers are reserved. */
  static run<T>(body: (call: Call) => T): T {
    const call = idle ?? new Call();
    idle = undefined;
    try {
      const result = body(call);
      call.release();
      return result;
    } catch (error) {
      // Any other error may be a trap, which leaves the instance's stack unusable, so don't reuse the instance.
      if (error instanceof RlekitError) call.release();
      throw error;
    }
  }

  private release(): void {
    this.top = this.base;
    if (this.c.memory.buffer.byteLength <= KEPT_MEMORY) idle = this as Call;
  }

  /** Reserves a buffer. Don't keep a view of the memory across this call: growing the memory detaches all views. */
  reserve(length: number): Span {
    const address = Math.ceil(this.top / 64) * 64;
    const missing = address + length + 1 - this.c.memory.buffer.byteLength;
    try {
      if (missing > 0) this.c.memory.grow(Math.ceil(missing / PAGE));
    } catch {
      throw new RlekitError(Status.LIMIT, `WebAssembly cannot get the ${address + length} bytes that this call needs`);
    }
    this.top = address + length;
    return [address, length];
  }

  /** Reserves the size that a C bound or work_size function returned. Those return 0 for bad arguments. */
  room(size: number): Span {
    if (size === 0) throw badArgument("the codec does not take data of this shape or size");
    return this.reserve(size >>> 0);
  }

  input(data: Bytes): Span {
    const bytes = bytesOf(data);
    const span = this.reserve(bytes.length);
    this.view(span).set(bytes);
    return span;
  }

  /** Writes a struct that begins with its size. Fields without a value are 0. */
  struct<Field extends string>(fields: readonly Field[], values: Partial<Record<Field, number>> = {}): number {
    const [address, size] = this.reserve(4 * fields.length);
    const words = new DataView(this.c.memory.buffer, address, size);
    fields.forEach((field, i) => words.setUint32(4 * i, i === 0 ? size : (values[field] ?? 0), true));
    return address;
  }

  fields<Field extends string>(fields: readonly Field[], address: number): Record<Field, number> {
    const words = new DataView(this.c.memory.buffer, address);
    const values = {} as Record<Field, number>;
    fields.forEach((field, i) => (values[field] = words.getUint32(4 * i, true)));
    return values;
  }

  check(status: number, damage?: Damage): void {
    if (status === 0) return;
    const text = new Uint8Array(this.c.memory.buffer, this.c.rlekit_status_message(status));
    throw new RlekitError(status, String.fromCharCode(...text.subarray(0, text.indexOf(0))), damage);
  }

  /** Calls `step` with the address of an output parameter, checks its status, and returns the stored number. */
  number(step: (address: number) => number): number {
    const [address] = this.reserve(4);
    this.check(step(address));
    return new DataView(this.c.memory.buffer).getUint32(address, true);
  }

  /** Calls `step` with C's arguments `dst, dst_cap, dst_len`, and returns a copy of the bytes that it wrote. */
  output(dst: Span, step: (...out: [number, number, number]) => number): Uint8Array<ArrayBuffer> {
    return this.copy([dst[0], this.number((address) => step(...dst, address))]);
  }

  copy(span: Span): Uint8Array<ArrayBuffer> {
    // Unlike slice, the constructor need not clear the new buffer first.
    return new Uint8Array(this.view(span));
  }

  private view([address, length]: Span): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.c.memory.buffer, address, length);
  }
}
