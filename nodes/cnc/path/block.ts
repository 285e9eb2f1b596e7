import { defineBlock } from '../../core/block';
import { toSeconds } from '../../core/clock';
import type { Job } from '../../core/command';
import { InputError } from '../../core/errors';
import { fixed, operated, pin, signalled, wiredValue, type Pin } from '../../core/pins';
import { Volatile } from '../../core/volatile';
import { prefixSetting } from '../../core/settings';
import type { Axis } from '../../motion/axis/axis';
import { commandSet, outcomePins, COMMAND_SET_HELP, whenIdle } from '../commands';
import { PLAIN_SETUP } from '../gcode/setup';
import { AXES, ZERO } from '../geometry';
import type { Program } from '../program/program';
import { cncModel } from '../views';
import { MAX_OVERRIDE } from './blender';
import { Channel, type ChannelState } from './channel';
import { Gantry } from './gantry';

const channels = new Volatile<Channel>();

export const pathPin = pin.record<Channel>('path', 'From the path planner.');

const axisPin = (help: string, spare = false): Pin<Axis | undefined> => pin.record<Axis>('axis', help, { spare });
const positionPin = (name: string, unit = 'mm'): Pin<number> =>
  pin.number(`${name} in the program's coordinates.`, { unit });

export const path = defineBlock({
  type: 'takt-cnc-path',
  title: 'path planner',
  icon: 'road',
  summary: "Runs a decoder's program on three or four axes, with look-ahead. Wire it to M-functions and parameters.",
  details: [
    "It keeps its speed through short moves and corners, within each axis's velocity and acceleration and the decoder's tolerance. A hold and a stop brake on the path.",
    'A start checks the program, and then homes the axes if they need it. After a job was cut short, it raises Z first. With `fromLine` it then brings back the head, tool, spindle, coolant and parameters of that line, and comes down onto its start.',
    'Its `state` is `idle`, `checking`, `homing`, `running`, `holding`, `paused`, `dwelling`, `calling` or `stopping`. Jobs, holes, run time and the tool are retained. A job goes on through a deploy.',
    COMMAND_SET_HELP,
  ],
  settings: { prefix: prefixSetting('cnc') },
  runsOnBadInputs: true,
  inputs: ({ prefix }) => ({
    program: pin.record<Program>('program', 'From the decoder.'),
    axisX: axisPin('The X axis.'),
    axisY: axisPin('The Y axis.'),
    axisZ: axisPin('The Z axis, with 0 at its top.'),
    axisA: axisPin('The A axis, if there is one.', true),
    ...operated(prefix, {
      start: pin.bool('Runs the program, or goes on with it.'),
      hold: pin.bool('Brakes on the path, and waits.'),
      resume: pin.bool('Goes on after a hold, M0, M1 or a single block.'),
      stop: pin.bool('Brakes on the path, and ends the job.'),
      home: pin.bool('Homes Z, and then the other axes, and takes up the first head.'),
      reset: pin.bool('Takes the axes out of their error stop.'),
    }),
    override: pin.number(`Of the feed, up to ${100 * MAX_OVERRIDE}. Rapids go by it up to 100.`, {
      initial: 100,
      unit: '%',
    }),
    singleBlock: pin.bool('Wait after each line.', { initial: false }),
    optionalStop: pin.bool('Wait at M1.', { initial: false }),
    simulation: pin.bool('A job that starts now leaves Z where it is.', { initial: false }),
    fromLine: pin.number('The next job begins here. The start sets it back to 0.', { initial: 0 }),
  }),
  outputs: ({ prefix }) => ({
    path: pin.record<Channel>('path', 'To its M-functions and external parameters.'),
    ...signalled(prefix, {
      ...outcomePins,
      interrupted: pin.bool('For one scan: a job that had begun to run was cut short.'),
    }),
    ...fixed(prefix, {
      state: pin.text('What it does.'),
      line: pin.number('The line that it is at.'),
      stoppedAt: pin.number('The line at which the last job was cut short, or 0.'),
      progress: pin.number("Of the job's estimated time.", { unit: '%' }),
      remaining: pin.number('What is left of that time, without override.', { unit: 's' }),
      feed: pin.number('Its speed along the path.', { unit: 'mm/min' }),
      x: positionPin('X'),
      y: positionPin('Y'),
      z: positionPin('Z'),
      a: positionPin('A', '°'),
      homed: pin.bool('All axes know where they are.'),
      head: pin.text('The name of the head that works.'),
      tool: pin.number('The number of the tool.'),
      toolDiameter: pin.number('Its diameter, or 0 if that is not known.', { unit: 'mm' }),
      toolLength: pin.number('Its length.', { unit: 'mm' }),
      jobs: pin.number('How many have run to their end.'),
      holes: pin.number('How many programs have drilled.'),
      runTime: pin.number('Of all jobs.', { unit: 's' }),
    }),
  }),
  state: (): ChannelState => ({
    ...{ command: '', jobs: 0, holes: 0, runTimeS: 0, stoppedAt: 0 },
    ...{ tool: PLAIN_SETUP.tool, startedAt: ZERO },
  }),
  retained: () => ['jobs', 'holes', 'runTimeS', 'stoppedAt', 'tool', 'startedAt'],
  create(context) {
    const { inputs, outputs, state, settings, clock, cell } = context;
    const axisAt = (slot: typeof inputs.axisX): Axis => wiredValue(slot, 'axes');
    const [x, y, z] = [axisAt(inputs.axisX), axisAt(inputs.axisY), axisAt(inputs.axisZ)];
    const a = 'axisA' in inputs ? axisAt(inputs.axisA) : undefined;
    if (new Set([x, y, z, a]).size < AXES.length)
      throw new InputError('One axis is bound to two of its pins. Give each its own.', 'bad binding');
    const program = wiredValue(inputs.program, 'decoder');
    if (program.machine) throw new InputError('Its decoder feeds another path too. Give each its own.', 'bad binding');
    const channel = channels.of(state, () => new Channel(state));
    channel.configure({ program, gantry: new Gantry({ x, y, z, a }), periodS: toSeconds(clock.periodUs), inputs });
    cell.shared(cncModel).add(settings.prefix, channel);
    outputs.path.value = channel;

    function start(isBusy: boolean): Job | undefined {
      if (isBusy) return channel.resume();
      const fromLine = inputs.fromLine.value;
      context.writeBack('fromLine', 0);
      return channel.job(fromLine);
    }

    const commands = commandSet(context, {
      reset: whenIdle(() => channel.gantry.reset()),
      home: whenIdle(() => channel.home()),
      start: (isBusy) => (inputs.stop.value ? undefined : start(isBusy)),
      resume: () => channel.resume(),
      hold: (isBusy) => void (channel.isHeld = isBusy),
      stop: (isBusy) => void (channel.isStopping = isBusy),
    });

    return {
      step(): void {
        const wasRunning = channel.run !== undefined;
        commands.step();
        channel.track();
        const { progress, tool, run } = channel;
        outputs.interrupted.value = wasRunning && !run && !outputs.done.value;
        outputs.state.value = channel.phase;
        outputs.line.value = progress.line;
        outputs.stoppedAt.value = run ? 0 : state.stoppedAt;
        outputs.progress.value = 100 * progress.share;
        outputs.remaining.value = run ? progress.remainingS : 0;
        outputs.feed.value = 60 * (run?.planner.speed ?? 0);
        for (const axis of AXES) outputs[axis].value = channel.positionOf(axis);
        outputs.homed.value = channel.gantry.isHomed;
        outputs.head.value = channel.head.name;
        outputs.tool.value = tool.number;
        outputs.toolDiameter.value = tool.diameterMm;
        outputs.toolLength.value = tool.lengthMm;
        outputs.jobs.value = state.jobs;
        outputs.holes.value = state.holes;
        outputs.runTime.value = state.runTimeS;
      },
      progress: () => (channel.run ? channel.progress.share : undefined),
      status: () =>
        commands.status(
          channel.run ? `${channel.phase}, line ${channel.progress.line}` : channel.phase,
          outputs.busy.value,
        ),
    };
  },
});
