import { defineBlock, type BlockStatus } from '../../core/block';
import { Aborted, commandBlock, type Job } from '../../core/command';
import { InputError, quote, unknownName } from '../../core/errors';
import { pin, wiredValue } from '../../core/pins';
import { setting } from '../../core/settings';
import { Volatile } from '../../core/volatile';
import { commandInputs, MOVING_HELP, movingOutputs } from '../axis/command';
import { motionError } from '../errors';
import { Coupling } from './coupling';
import type { Cam, Track } from './curve';
import { camsModel, type CamLibrary } from './library';
import type { Master } from './master';

/** A job that began before a deploy has the inputs of that time, so it gets today's through this. */
const latest = new Volatile<{ master: Master; leaves: boolean }>();

function findTrack(library: CamLibrary, camName: string, trackName: string): [Cam, Track] {
  try {
    const cam = library.get(camName).cam();
    const track = cam.tracks.get(trackName);
    if (track) return [cam, track];
    throw unknownName('track', trackName, cam.tracks.keys());
  } catch (error) {
    throw error instanceof InputError ? motionError('bad cam', `Cam ${quote(camName)}: ${error.message}`) : error;
  }
}

export const camIn = defineBlock({
  type: 'takt-cam-in',
  title: 'cam-in',
  icon: 'cogs',
  summary: 'Makes an axis follow a virtual master along a cam: MC_CamIn of PLCopen.',
  details: [
    'The axis first glides onto its track, and `inSync` comes on. To start several axes together, couple them to a standing master, and run it when all are in sync.',
    "A track that asks more than the axis's limits is refused before anything moves. It is done at the end of the cam's longest track, so all its axes end together. To end it sooner, use a stop.",
    MOVING_HELP,
  ],
  settings: {
    track: setting.text({ label: 'Track', help: 'Empty for the one that has the name of the axis.' }),
    approachPercent: setting.number({
      label: 'Approach',
      help: "Of the axis's limits, for joining the track.",
      unit: '%',
      initial: 10,
      min: 0.1,
      max: 100,
    }),
  },
  runsOnBadInputs: true,
  inputs: () => ({
    ...commandInputs,
    master: pin.record<Master>('master', 'From the virtual master.'),
    cam: pin.text('The name of the cam. It counts at the edge.', { initial: 'cam1' }),
    leave: pin.bool('If it is on at the end of a loop, the cam goes on to its lead-out.', {
      initial: false,
      ifBad: 'stop',
    }),
  }),
  outputs: () => ({ inSync: pin.bool('The axis is on its track.'), ...movingOutputs }),
  create(context) {
    const { settings, inputs, outputs, state, cell } = context;
    const [axis, master] = [wiredValue(inputs.axis, 'axis'), wiredValue(inputs.master, 'virtual master')];
    const library = cell.shared(camsModel);
    const now = latest.of(state, () => ({ master, leaves: false }));
    now.master = master;

    function* couple(): Job {
      axis.requireHomed();
      const [cam, track] = findTrack(library, inputs.cam.value, settings.track || axis.settings.axis);
      const coupling = new Coupling(axis, master, cam, track, settings.approachPercent / 100);
      coupling.check(inputs.cam.value);
      const claim = yield* axis.take('synchronizedMotion');
      for (;;) {
        if (now.master !== master) throw new Aborted();
        coupling.advance(now.leaves);
        if (coupling.isAtEnd) return axis.release(claim);
        outputs.inSync.value = coupling.isInSync;
        yield;
        axis.attend(claim);
      }
    }

    const command = commandBlock(context, couple);
    return {
      step(): void {
        now.leaves = inputs.leave.value;
        outputs.inSync.value = false;
        command.step();
      },
      status: (): BlockStatus => (outputs.inSync.value ? { text: 'in sync', tone: 'on' } : command.status()),
    };
  },
});
