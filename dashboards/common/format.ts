import { formatValue } from '../../nodes/core/values';

/** Such as `0:42` or `1:05:09`. */
export function clockTime(seconds: number): string {
  const whole = Math.ceil(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const padded = (count: number): string => String(count).padStart(2, '0');
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(whole % 60)}`;
}

export function agoText(seconds: number): string {
  const [unitS, unit] = seconds >= 7200 ? [3600, 'h'] : seconds >= 120 ? [60, 'min'] : [1, 's'];
  return seconds === 0 ? 'now' : `−${Number((seconds / unitS).toPrecision(3))} ${unit}`;
}

/** To four digits, which is as much as a chart can tell. */
export function roughly(value: number): string {
  return formatValue(Number(value.toPrecision(4)));
}
