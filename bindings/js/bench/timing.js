/**
 * The best time of several runs.
 * @type {(runs: number, step: () => unknown) => number}
 */
export function milliseconds(runs, step) {
  const times = Array.from({ length: runs }, () => {
    const start = performance.now();
    step();
    return performance.now() - start;
  });
  return Math.min(...times);
}
