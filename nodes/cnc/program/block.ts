import { defineBlock, type BlockStatus } from '../../core/block';
import { US_PER_MS } from '../../core/clock';
import { InputError, quote } from '../../core/errors';
import { fixed, pin, signalled } from '../../core/pins';
import { Volatile } from '../../core/volatile';
import { ProgramError, remarkText } from '../problems';
import { MAX_PROGRAM_MB, MAX_RETAINED_LENGTH } from './limits';
import { Program } from './program';
import { checkSettings, decoderSettings } from './settings';

/** A check takes about a fifth of each scan. */
const SLICES_PER_MS = 0.6;
const MAX_SLICES = 50;
/** Code is slow until it has been optimised, so the first checks take one more slice after each so many scans. */
const WARM_UP_SCANS = 15;

const programs = new Volatile<Program>();

export const decoder = defineBlock({
  type: 'takt-cnc-decoder',
  title: 'program decoder',
  icon: 'file-code-o',
  summary: 'Holds a program in G-code, or an Excellon drill file, and checks it. Wire it to a path planner.',
  details: [
    `Load a program on a page, or send its text or buffer as \`msg.payload\`, of up to ${MAX_PROGRAM_MB} MB. One of up to ${MAX_RETAINED_LENGTH} characters is retained. Editing the program in the dialog brings that one back.`,
    'It runs the program through in the background, on loading and again at each start: against the travel of the axes, the limits of the tool, and the M-functions that are wired to the path. What it refuses never moves the machine.',
    'A drill file becomes a program with a tool change for each diameter and an M60 for each hole, in an order that shortens the travel.',
  ],
  settings: decoderSettings,
  check: checkSettings,
  takesJson: true,
  commands: { load: 'Loads the text or buffer in the payload. Any other topic does too.' },
  holdsUsersWork: true,
  runsOnBadInputs: true,
  inputs: () => ({ blockDelete: pin.bool('Skip the lines that begin with `/`.', { initial: false }) }),
  outputs: ({ prefix }) => ({
    program: pin.record<Program>('program', 'To the path planner.'),
    ...signalled(prefix, {
      done: pin.bool('The program has passed its check.'),
      busy: pin.bool('It is being checked.'),
      error: pin.bool('It is refused.'),
      message: pin.text('The first cause, with its line and its remedy.'),
    }),
    ...fixed(prefix, {
      progress: pin.number('How far the check has come.', { unit: '%' }),
      errorLine: pin.number('The line of the first error, or 0.'),
      estimate: pin.number('How long the program will take.', { unit: 's' }),
    }),
  }),
  state: () => ({ name: '', text: '', replaces: '', scansAtWork: 0 }),
  retained: () => ['name', 'text', 'replaces'],
  create({ settings, inputs, outputs, state, clock }) {
    const program = programs.of(state, () => new Program(settings, state));
    program.configure(settings);
    outputs.program.value = program;
    const slices = Math.min(MAX_SLICES, Math.ceil((SLICES_PER_MS * clock.periodUs) / US_PER_MS));

    function load(payload: unknown): void {
      if (typeof payload !== 'string')
        throw new InputError(`Got ${quote(payload)}; give a program as a text or a buffer.`);
      program.load('message', payload);
    }

    return {
      step(): void {
        if (!program.report) state.scansAtWork++;
        program.step(Math.min(slices, 1 + Math.floor(state.scansAtWork / WARM_UP_SCANS)), inputs.blockDelete.value);
        const { report } = program;
        const error = report?.errors[0];
        outputs.busy.value = !report && program.machine !== undefined;
        outputs.done.value = report !== undefined && !error;
        outputs.error.value = error !== undefined;
        outputs.message.value = error ? remarkText(error) : '';
        outputs.errorLine.value = error?.line ?? 0;
        outputs.progress.value = Math.floor(100 * program.progress);
        outputs.estimate.value = error ? 0 : (report?.timesS.at(-1) ?? 0);
      },
      command: (_topic, payload) => load(payload),
      receive: load,
      progress: () => (program.report ? undefined : program.progress),
      status(): BlockStatus {
        const error = program.report?.errors[0];
        if (!program.machine) return { text: 'waits for a path', tone: 'warning' };
        if (!program.report) return { text: `checking, ${outputs.progress.value} %`, tone: 'on' };
        if (error)
          return { text: new ProgramError(error.line, error.text).summary, tone: 'fault', detail: remarkText(error) };
        return { text: `${program.listing.lineCount} lines`, tone: 'off' };
      },
    };
  },
});
