import { defineBlock, type BlockStatus } from '../../core/block';
import { risingEdge } from '../../core/edges';
import { InputError, unknownName, within } from '../../core/errors';
import { mapRows, wordsOf } from '../../core/lists';
import { operated, pin, wiredValue, type Pin } from '../../core/pins';
import { requireGoodParameters } from '../../core/quality';
import { prefixSetting, setting, type SettingsOf } from '../../core/settings';
import { tablesModel, type Row } from '../../core/tables';
import { machinePin, type Machine } from '../anticollision/machine';
import { EMPTY, Library, libraryPin, type LibraryState } from './library';
import { AWAITS, MAX_STEPS, MAX_WAIT_MS, stepColumns, type Sequence } from './steps';

const LOCKED = 'Choose the Teach-in mode to edit';
const NO_STEP = -1;

const settings = {
  prefix: prefixSetting('teach'),
  count: setting.number({
    label: 'Sequences',
    help: 'How many it holds.',
    initial: 16,
    min: 1,
    max: 100,
    integer: true,
  }),
  sensor: setting.name({
    label: 'Sensor',
    help: 'What pages call the sensor that a step can await.',
    initial: 'sensor',
  }),
  shows: setting.text({
    label: 'Shown motors',
    help: 'Each of these gets the signals `PREFIX.shown.NAME.at0` and `.at1`: its end in the chosen step.',
  }),
  firstName: setting.text({ label: 'First name', help: 'Of sequence 0, until it is changed.' }),
  firstSteps: setting.table({
    label: 'First steps',
    help: 'Sequence 0 holds these until it is changed.',
    maxRows: MAX_STEPS,
    columns: {
      on: { ...setting.text({ label: 'Motors at 1', help: 'Such as `A, C, E`.', weight: 4 }), placeholder: 'none' },
      awaits: setting.choice({
        label: 'Await sensor',
        help: 'What it must be.',
        options: AWAITS,
        initial: 'none',
        weight: 2,
      }),
      waitMs: setting.number({
        label: 'Wait',
        help: 'At its end.',
        unit: 'ms',
        initial: 0,
        min: 0,
        max: MAX_WAIT_MS,
        integer: true,
        weight: 2,
      }),
    },
    initial: [],
  }),
};

function motorsIn(text: string, { names }: Machine): string[] {
  const unknown = wordsOf(text).find((name) => !names.includes(name));
  if (unknown !== undefined) throw unknownName('motor', unknown, names);
  return wordsOf(text);
}

function firstSequence({ firstName, firstSteps }: SettingsOf<typeof settings>, machine: Machine): Sequence {
  const steps = mapRows('First steps', firstSteps, ({ on, ...rest }) => {
    const motors = motorsIn(on, machine);
    return { ...Object.fromEntries(machine.names.map((name) => [name, motors.includes(name)])), ...rest };
  });
  return { name: firstName, steps };
}

function shownPins({ prefix, shows }: SettingsOf<typeof settings>): Record<string, Pin> {
  const names = ['awaits', 'awaitedValue', ...wordsOf(shows).flatMap((name) => [`${name}.at0`, `${name}.at1`])];
  return Object.fromEntries(
    names.map((name) => [name, pin.bool('Of the chosen step.', { signal: `${prefix}.shown.${name}`, fixed: true })]),
  );
}

export const teachIn = defineBlock({
  type: 'takt-teach-in',
  title: 'teach-in',
  icon: 'graduation-cap',
  summary: 'Records where a machine stands as the steps of named sequences, and keeps them.',
  details: [
    `Move the machine by hand, then store a step. It holds the end of every motor, what to await of the sensor, and a wait. Sequences and steps count from 0, and a sequence takes ${MAX_STEPS} steps. A pose that cannot be reached from home and left again is refused; the anticollision node's \`message\` says why.`,
    'Each change is saved at once. `step` advances, and the outputs show the change, only when it is on the disk.',
    'A sequence table widget named like the prefix edits, imports and exports the chosen sequence.',
  ],
  settings,
  runsOnBadInputs: true,
  inputs: ({ prefix }) => ({
    machine: machinePin('From the anticollision node.'),
    enable: pin.bool('Sequences can be changed.', { initial: true }),
    deleteAll: pin.bool('A rising edge deletes every sequence, also without `enable`.', { initial: false }),
    ...operated(prefix, {
      sequence: pin.number('The sequence being taught.'),
      step: pin.number('The step being taught. The node advances it.'),
      store: pin.bool('A rising edge stores the step, over the old one or just after the last.'),
      insert: pin.bool('A rising edge stores it before the old one.'),
      append: pin.bool('A rising edge stores it after the last, whatever `step` is.'),
      delete: pin.bool('A rising edge deletes the sequence.'),
      waitMs: pin.number("The new step's wait.", { unit: 'ms' }),
      awaits: pin.bool('The new step waits for the sensor.'),
      awaitedValue: pin.bool('What the sensor must be.'),
    }),
  }),
  outputs: (chosen) => ({
    sequences: libraryPin('For a sequence player.'),
    length: pin.number('The steps of the chosen sequence.', { signal: `${chosen.prefix}.length` }),
    waitMs: pin.number('The wait of the chosen step.', { signal: `${chosen.prefix}.shown.waitMs`, fixed: true }),
    ...shownPins(chosen),
  }),
  state: (): LibraryState & Record<'nextStep' | 'pendingStep' | 'knownStep', number> => ({
    ...{ sequences: [], saves: 0, onDisk: [] },
    // Where `step` goes: now that a save has ended, and once those under way have.
    ...{ nextStep: NO_STEP, pendingStep: NO_STEP, knownStep: 0 },
  }),
  retained: () => ['sequences'],
  holdsUsersWork: true,
  create(context) {
    const { settings: chosen, inputs, outputs, state, cell } = context;
    const machine = wiredValue(inputs.machine, 'anticollision node');
    const shownMotors = within('Shown motors', () => motorsIn(chosen.shows, machine));
    const columns = stepColumns(machine.names, chosen.sensor);
    const library = new Library(machine, columns, chosen.count, firstSequence(chosen, machine), state, cell);
    outputs.sequences.value = library;
    cell.shared(tablesModel).add(
      chosen.prefix,
      library.tableOf(() => inputs.sequence.value, {
        current: () => inputs.step.value + 1,
        lock: () => (inputs.enable.value ? '' : LOCKED),
      }),
    );

    function presentStep(): Row {
      const waitMs = Math.round(inputs.waitMs.value);
      if (machine.poseUnrest !== '')
        throw new InputError(`${machine.poseUnrest}. Store it when the machine is at rest.`);
      if (waitMs < 0 || waitMs > MAX_WAIT_MS) throw new InputError(`Give a wait from 0 to ${MAX_WAIT_MS} ms.`);
      const { valves } = machine;
      const awaits = !inputs.awaits.value ? AWAITS.none : inputs.awaitedValue.value ? AWAITS.on : AWAITS.off;
      return {
        ...Object.fromEntries(machine.names.map((name, index) => [name, valves[index] === true])),
        awaits,
        waitMs,
      };
    }

    /** Returns what to do when the change is on the disk. */
    function thenGoTo(step: number): () => void {
      return () => {
        if (state.pendingStep !== NO_STEP) state.nextStep = step;
      };
    }

    function change(sequence: Sequence, nextStep: number): void {
      const { pendingStep } = state;
      state.pendingStep = nextStep;
      try {
        library.replace(inputs.sequence.value, sequence, thenGoTo(nextStep));
      } catch (error) {
        state.pendingStep = pendingStep;
        throw error;
      }
    }

    function record(how: 'store' | 'insert' | 'append'): void {
      const { name, steps } = library.latest(inputs.sequence.value);
      const chosenStep = state.pendingStep === NO_STEP ? inputs.step.value : state.pendingStep;
      const index = how === 'append' ? steps.length : chosenStep;
      if (!Number.isInteger(index) || index < 0 || index > steps.length)
        throw new InputError(`Step ${index} would leave a gap. Choose one from 0 to ${steps.length}.`);
      change({ name, steps: steps.toSpliced(index, how === 'store' ? 1 : 0, presentStep()) }, index + 1);
    }

    const commands = [
      ...(['store', 'insert', 'append'] as const).map((how) => ({
        asks: risingEdge(context, how),
        run: () => record(how),
      })),
      { asks: risingEdge(context, 'delete'), run: () => change(EMPTY, 0) },
    ];
    const asksDeleteAll = risingEdge(context, 'deleteAll');

    function attempt(run: () => void): void {
      try {
        if (!inputs.enable.value) throw new InputError(`${LOCKED}.`);
        requireGoodParameters(inputs);
        run();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        machine.say(`Nothing was changed. ${error.message}`);
      }
    }

    let shown: Row | undefined | null = null;
    function show(step: Row | undefined): void {
      const set = (name: string, value: boolean): unknown =>
        Object.assign((outputs as Record<string, object | undefined>)[name] ?? {}, { value });
      for (const name of shownMotors) for (const end of [0, 1]) set(`${name}.at${end}`, step?.[name] === (end === 1));
      set('awaits', step !== undefined && step.awaits !== AWAITS.none);
      set('awaitedValue', step?.awaits === AWAITS.on);
      outputs.waitMs.value = Number(step?.waitMs ?? 0);
      shown = step;
    }

    return {
      step(): void {
        // Whoever chooses another step meanwhile keeps it.
        if (inputs.step.value !== state.knownStep) state.pendingStep = state.nextStep = NO_STEP;
        for (const { asks, run } of commands) if (asks()) attempt(run);
        if (asksDeleteAll()) library.deleteAll(thenGoTo((state.pendingStep = 0)));
        if (state.nextStep !== NO_STEP) context.writeBack('step', state.nextStep);
        if (state.saves === 0) state.pendingStep = NO_STEP;
        state.nextStep = NO_STEP;
        state.knownStep = inputs.step.value;

        const { steps } = library.stored(inputs.sequence.value);
        outputs.length.value = steps.length;
        if (steps[inputs.step.value] !== shown) show(steps[inputs.step.value]);
      },
      status: (): BlockStatus => ({
        text: `sequence ${inputs.sequence.value}: ${outputs.length.value} steps`,
        tone: inputs.enable.value ? 'on' : 'off',
      }),
    };
  },
});
