// What each device of a cell has drawn lately, in bounded memory.
import { toSeconds, toUs } from '../core/clock';
import type { Device } from './device/device';
import { US_PER_H } from './modes';

export const SPANS_S = [120, 1200, 3600, 8 * 3600] as const;
const POINTS = 120;

interface Sample {
  atUs: number;
  /** Where each device is among the readings. A deploy may change that. */
  places: ReadonlyMap<string, number>;
  usedWh: Float64Array;
}

export interface PowerSeries {
  /** The ends of the intervals, in the cell's time. There is one more than there are values. */
  timesS: number[];
  /** By layer, then by interval. */
  meansW: number[][];
}

const usedWhOf = ({ places, usedWh }: Sample, name: string): number => usedWh[places.get(name) ?? -1] ?? NaN;

/** It keeps counter readings, so a mean is exact however briefly a power lasted. */
export class PowerHistory {
  private readonly rings = SPANS_S.map((spanS) => ({ spanS, dueUs: 0, samples: [] as Sample[] }));
  private devices: readonly Device[] = [];
  private places = new Map<string, number>();

  follow(devices: readonly Device[]): void {
    this.devices = devices;
    this.places = new Map(devices.map(({ name }, place) => [name, place]));
  }

  sample(nowUs: number): void {
    let sample: Sample | undefined;
    for (const ring of this.rings) {
      if (nowUs < ring.dueUs) continue;
      sample ??= this.take(nowUs);
      if (ring.samples.push(sample) > POINTS + 1) ring.samples.shift();
      ring.dueUs = nowUs + toUs(ring.spanS / POINTS);
    }
  }

  /** Each layer is the sum of some devices. */
  read(spanS: number, layers: readonly (readonly string[])[]): PowerSeries {
    const samples = this.rings.find((ring) => ring.spanS === spanS)?.samples ?? [];
    const meanW = (names: readonly string[], from: Sample, to: Sample): number => {
      const wh = names.reduce((sum, name) => sum + (usedWhOf(to, name) - usedWhOf(from, name) || 0), 0);
      return Math.round((10 * wh * US_PER_H) / (to.atUs - from.atUs)) / 10;
    };
    return {
      timesS: samples.map(({ atUs }) => toSeconds(atUs)),
      meansW: layers.map((names) => samples.slice(1).map((to, index) => meanW(names, samples[index] ?? to, to))),
    };
  }

  private take(atUs: number): Sample {
    const usedWh = new Float64Array(this.devices.length);
    this.devices.forEach((device, place) => (usedWh[place] = device.settle().usedWh));
    return { atUs, places: this.places, usedWh };
  }
}
