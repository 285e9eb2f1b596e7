/** Round values that span these, about this many steps apart. */
export function ticksFor(low: number, high: number, steps: number): number[] {
  const margin = high > low ? 0 : Math.abs(low) / 10 || 1;
  const [from, to] = [low === 0 ? 0 : low - margin, high + margin];
  const rough = (to - from) / steps;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const [first, last] = [Math.floor(from / step + 1e-9), Math.ceil(to / step - 1e-9)];
  return Array.from({ length: Math.min(last - first, 2 * steps) + 1 }, (_, index) => (first + index) * step);
}

export function agoText(seconds: number): string {
  const [unitS, unit] = seconds >= 7200 ? [3600, 'h'] : seconds >= 120 ? [60, 'min'] : [1, 's'];
  return seconds === 0 ? 'now' : `−${Number((seconds / unitS).toPrecision(3))} ${unit}`;
}
