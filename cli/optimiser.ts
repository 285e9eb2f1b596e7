import v8 from 'node:v8';

/** By the version of Node.js: V8's flag for how hot code must be before it is optimised, and its usual value. */
const THRESHOLDS: Partial<Record<string, [flag: string, usual: number]>> = {
  20: ['--interrupt-budget', 67_584],
  22: ['--invocation-count-for-turbofan', 3000],
};
const PATIENCE = 15;

/**
 * A start runs much code a few thousand times and then never again, and optimising that is a quarter of its cost.
 * Returns a function that ends the delay.
 */
export function delayOptimising(): () => void {
  const [flag, usual = 0] = THRESHOLDS[parseInt(process.versions.node)] ?? [];
  const set = (threshold: number): void => {
    if (flag !== undefined) v8.setFlagsFromString(`${flag}=${threshold}`);
  };
  set(PATIENCE * usual);
  return () => set(usual);
}
