import { defineBlock, type BlockStatus } from '../core/block';
import { toSeconds } from '../core/clock';
import { InputError, problemOf, quote } from '../core/errors';
import { pin } from '../core/pins';
import { setting } from '../core/settings';
import { NO_FAULT, parseFault, twinModel, type Twin, type TwinPart } from '../core/twin';
import { soleBlockModel } from './sole-block';

const MAX_RESULTS = 200;
const SCORING = { full: 100, perWrongAnswer: 20, secondsPerPoint: 10 };

interface Fault {
  part: string;
  fault: string;
}

export interface DrillResult extends Fault {
  user: string;
  atMs: number;
  seconds: number;
  attempts: number;
  isSolved: boolean;
  score: number;
}

interface DrillState {
  /** None, or the one that is hidden now. */
  hidden: Fault[];
  seconds: number;
  wrong: Fault[];
  /** Oldest first. */
  results: DrillResult[];
}

export type DrillRequest =
  | { action: 'view' }
  | { action: 'clearResults' }
  /** `chance`, from 0 to below 1, picks the fault. */
  | { action: 'start'; chance: number }
  | { action: 'answer'; user: string; part: string; fault: string }
  | { action: 'giveUp'; user: string };

/** Nothing in it depends on which fault is hidden. */
export interface DrillView {
  isRunning: boolean;
  seconds: number;
  wrong: Fault[];
  choices: Record<string, readonly string[]>;
  /** Newest first. */
  results: DrillResult[];
}

class Drill {
  constructor(
    private readonly state: DrillState,
    private readonly twin: Twin,
    private readonly listed: readonly Fault[],
    private readonly calendarMs: () => number,
  ) {}

  get isRunning(): boolean {
    return this.state.hidden.length > 0;
  }

  /** The fault stays, also when the plant starts over. It ends with its part. */
  keepUp(periodS: number): void {
    const { state, twin } = this;
    const [hidden] = state.hidden;
    if (!hidden) return;
    const part = twin.findPart(hidden.part);
    if (part?.faults.includes(hidden.fault)) part.state.fault = hidden.fault;
    else state.hidden = [];
    state.seconds += periodS;
  }

  /** Throws for a row that names no fault of the plant. */
  candidates(): Fault[] {
    const of = ({ name: part, faults }: TwinPart): Fault[] => faults.map((fault) => ({ part, fault }));
    if (this.listed.length === 0) return this.twin.allParts().flatMap(of);
    return this.listed.flatMap(({ part: name, fault }) => {
      const part = this.twin.part(name);
      return of(part).filter((each) => fault === '' || each.fault === parseFault(part, fault));
    });
  }

  ask(request: DrillRequest): DrillView {
    const { state } = this;
    if (request.action === 'start') this.start(request.chance);
    else if (request.action === 'clearResults') state.results = [];
    else if (request.action !== 'view') this.answer(request);
    const choices: Record<string, string[]> = {};
    for (const { part, fault } of this.candidates())
      choices[part] = [...(Object.hasOwn(choices, part) ? (choices[part] ?? []) : []), fault];
    return {
      isRunning: this.isRunning,
      seconds: Math.floor(state.seconds),
      wrong: state.wrong,
      choices,
      results: state.results.toReversed(),
    };
  }

  private start(chance: number): void {
    if (this.isRunning) throw new InputError('A drill is running. Answer it, or give up.');
    if (this.state.results.length >= MAX_RESULTS)
      throw new InputError(
        `The list is full with ${MAX_RESULTS} scores. Download them with Scores, then press Clear scores.`,
      );
    const candidates = this.candidates();
    const chosen = candidates[Math.floor(chance * candidates.length)];
    if (!chosen) throw new InputError('No part of this cell has a fault to set. Add a simulated plant.');
    for (const part of this.twin.allParts()) part.state.fault = NO_FAULT;
    Object.assign(this.state, { hidden: [chosen], seconds: 0, wrong: [] });
  }

  private answer(request: DrillRequest & { user: string }): void {
    const { state } = this;
    const [hidden] = state.hidden;
    if (!hidden) throw new InputError('No drill is running. Start one.');
    const isSolved = request.action === 'answer';
    if (isSolved) {
      const isNamed = ({ part, fault }: Fault): boolean => part === request.part && fault === request.fault;
      if (!this.candidates().some(isNamed))
        throw new InputError(
          `${quote(request.fault)} on ${quote(request.part)} is not on offer. Choose from the lists.`,
        );
      if (state.wrong.some(isNamed)) throw new InputError('That was tried already. Choose another.');
      if (!isNamed(hidden)) return void state.wrong.push({ part: request.part, fault: request.fault });
    }
    const seconds = Math.floor(state.seconds);
    const points =
      SCORING.full - SCORING.perWrongAnswer * state.wrong.length - Math.floor(seconds / SCORING.secondsPerPoint);
    const attempts = state.wrong.length + Number(isSolved);
    const result = {
      ...hidden,
      user: request.user,
      atMs: this.calendarMs(),
      seconds,
      attempts,
      isSolved,
      score: isSolved ? Math.max(0, points) : 0,
    };
    Object.assign(state, { hidden: [], wrong: [], results: [...state.results, result] });
    this.twin.part(hidden.part).state.fault = NO_FAULT;
  }
}

export const drillModel = soleBlockModel<DrillRequest, DrillView>('fault drill', 'fault drill', 'second drill');

export const faultDrill = defineBlock({
  type: 'takt-fault-drill',
  title: 'fault drill',
  icon: 'stethoscope',
  summary: "Hides a random fault in the cell's simulated plant, for a student to name from its symptoms.",
  details: [
    'It needs no wires, but a drill panel on a page. While a drill runs, no page, socket or node status tells which part has a fault, and no other fault can be set from a page.',
    `A right answer scores ${SCORING.full}, less ${SCORING.perWrongAnswer} for each wrong one and 1 for each ${SCORING.secondsPerPoint} s of the cell's time. A running drill and its results are retained. With ${MAX_RESULTS} results it starts no drill until they are cleared.`,
  ],
  settings: {
    faults: setting.table({
      label: 'Faults',
      help: 'Those that it picks from. With no rows, every fault of every part.',
      maxRows: 200,
      columns: {
        part: setting.name({ label: 'Part', help: 'Its name.' }),
        fault: { ...setting.text({ label: 'Fault', help: 'Its name.' }), placeholder: 'any' },
      },
      initial: [],
    }),
  },
  startsFlow: true,
  holdsUsersWork: true,
  inputs: () => ({}),
  outputs: () => ({ running: pin.bool('A fault is hidden.') }),
  state: (): DrillState => ({ hidden: [], seconds: 0, wrong: [], results: [] }),
  retained: () => ['hidden', 'seconds', 'wrong', 'results'],
  create({ settings, outputs, state, clock, cell }) {
    const twin = cell.shared(twinModel);
    const drill = new Drill(state, twin, settings.faults, () => clock.calendarMs);
    cell.shared(drillModel).answerWith((request) => drill.ask(request));
    const hidesFaults = (twin.hidesFaults = (): boolean => drill.isRunning);
    return {
      step(): void {
        drill.keepUp(toSeconds(clock.periodUs));
        outputs.running.value = drill.isRunning;
      },
      hidesFaults,
      status(): BlockStatus {
        try {
          return {
            text: drill.isRunning ? 'running' : `${drill.candidates().length} faults`,
            tone: drill.isRunning ? 'on' : 'off',
          };
        } catch (error) {
          return { text: 'bad row', tone: 'fault', detail: problemOf(error).message };
        }
      },
    };
  },
});
