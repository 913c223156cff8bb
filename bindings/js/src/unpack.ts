// Unpacks the WebAssembly of an entry point. LZMA makes it a quarter smaller than the server's gzip
// can. This reads only what scripts/entries.js writes: a raw stream with lc=2, lp=0 and pb=0.

/** Where each group of probabilities starts. A tree of n bits takes 2^n places. */
const [IS_MATCH, IS_REPEAT, IS_OLDER, IS_LONG, IS_THIRD, IS_FOURTH] = [0, 16, 32, 48, 64, 80];
const [ALIGN, LOW_BITS, SLOT, LENGTH, REPEAT_LENGTH, LITERAL] = [96, 128, 256, 512, 1024, 1536];

/** @internal */
export function unpack(packed: Uint8Array, size: number): Uint8Array<ArrayBuffer> {
  const odds = new Uint16Array(LITERAL + 4 * 0x300).fill(1024);
  // As fields these are changed in place. As variables of a closure, each new value would be allocated.
  const coder = { range: 2 ** 32 - 1, code: new DataView(packed.buffer).getUint32(1) };
  let next = 5;

  /** Takes one bit from the range coder. Without `index`, 0 and 1 are equally likely. */
  function bit(index?: number): number {
    const bound = index === undefined ? coder.range >>> 1 : (coder.range >>> 11) * odds[index];
    const value = coder.code < bound ? 0 : 1;
    coder.range = value && index !== undefined ? coder.range - bound : bound;
    coder.code -= value * bound;
    if (index !== undefined) odds[index] += value ? -(odds[index] >> 5) : (2048 - odds[index]) >> 5;
    if (coder.range < 2 ** 24) {
      coder.range *= 256;
      coder.code = coder.code * 256 + packed[next++];
    }
    return value;
  }

  function highBitFirst(tree: number, bits: number): number {
    let node = 1;
    while (node < 1 << bits) node = 2 * node + bit(tree + node);
    return node - (1 << bits);
  }

  function lowBitFirst(tree: number, bits: number): number {
    const mirrored = highBitFirst(tree, bits);
    let value = 0;
    for (let i = 0; i < bits; i++) value = 2 * value + ((mirrored >> i) & 1);
    return value;
  }

  /** Right after a match, the byte that would have continued it predicts the bits until one differs. */
  function literal(before: number, predicted: number | undefined): number {
    const tree = LITERAL + 0x300 * (before >> 6);
    let node = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const agrees = predicted !== undefined && (256 + predicted) >> (shift + 1) === node;
      node = 2 * node + bit(tree + node + (agrees ? 256 << ((predicted >> shift) & 1) : 0));
    }
    return node - 256;
  }

  function length(group: number): number {
    if (!bit(group)) return 2 + highBitFirst(group + 8, 3);
    return bit(group + 1) ? 18 + highBitFirst(group + 256, 8) : 10 + highBitFirst(group + 16, 3);
  }

  function distance(count: number): number {
    const slot = highBitFirst(SLOT + 64 * Math.min(count - 2, 3), 6);
    if (slot < 4) return slot + 1;
    const bits = (slot >> 1) - 1;
    const base = (2 + (slot & 1)) << bits;
    if (slot < 14) return base + lowBitFirst(LOW_BITS + base - slot, bits) + 1;
    let middle = 0;
    for (let i = 4; i < bits; i++) middle = 2 * middle + bit();
    return base + 16 * middle + lowBitFirst(ALIGN, 4) + 1;
  }

  const bytes = new Uint8Array(size);
  /** The last four distances, the newest first. */
  const recent = [1, 1, 1, 1];
  // The state sums up the last few packets. It is below 7 after a literal.
  for (let at = 0, state = 0; at < size; ) {
    const followsLiteral = state < 7;
    let count = 0;
    if (!bit(IS_MATCH + state)) {
      bytes[at] = literal(at > 0 ? bytes[at - 1] : 0, followsLiteral ? undefined : bytes[at - recent[0]]);
      at++;
      state = Math.max(0, state - (state < 10 ? 3 : 6));
    } else if (!bit(IS_REPEAT + state)) {
      count = length(LENGTH);
      recent.pop();
      recent.unshift(distance(count));
      state = followsLiteral ? 7 : 10;
    } else {
      const age = !bit(IS_OLDER + state) ? 0 : !bit(IS_THIRD + state) ? 1 : 2 + bit(IS_FOURTH + state);
      if (age > 0) recent.unshift(recent.splice(age, 1)[0]);
      count = age > 0 || bit(IS_LONG + state) ? length(REPEAT_LENGTH) : 1;
      state = !followsLiteral ? 11 : count > 1 ? 8 : 9;
    }
    for (; count > 0; count--, at++) bytes[at] = bytes[at - recent[0]];
  }
  return bytes;
}
