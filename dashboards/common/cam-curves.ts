import { atRest } from '../../nodes/motion/axis/profile';
import type { Loop, Track } from '../../nodes/motion/cam/curve';
import { el } from './dom';
import { roughly } from './format';
import { Plot } from './plot';

const SAMPLES_PER_SPAN = 16;

/** A track's position, velocity and acceleration over the master. Dashed lines mark the loop. */
export class CamCurves {
  private readonly plots = { position: new Plot(), velocity: new Plot(), acceleration: new Plot() };
  readonly element = el('div', { className: 'takt-curves' }, ...Object.values(this.plots).map((plot) => plot.element));

  show(track: Track, { loopFrom, loopTo }: Loop): void {
    const xs = track.masters(SAMPLES_PER_SPAN);
    const motions = xs.map((master) => track.sample(master, atRest()));
    const { lowest, highest, velocity, acceleration } = track.extremes;
    const captions = {
      position: `Position, from ${roughly(lowest)} to ${roughly(highest)}`,
      velocity: `Velocity, up to ${roughly(velocity)}`,
      acceleration: `Acceleration, up to ${roughly(acceleration)}`,
    };
    for (const kind of ['position', 'velocity', 'acceleration'] as const) {
      this.plots[kind].show(captions[kind], {
        xs,
        xUnit: '',
        line: motions.map((motion) => motion[kind]),
        dots: kind === 'position' ? track.points.map(({ master, position }) => [master, position]) : [],
        marks: loopTo > loopFrom ? [loopFrom, loopTo] : [],
      });
    }
  }

  dispose(): void {
    for (const plot of Object.values(this.plots)) plot.dispose();
  }
}
