import { toUs, type Clock } from '../../core/clock';
import { InputError, quote, unknownName } from '../../core/errors';
import { pin, type Pin } from '../../core/pins';
import type { Slot } from '../../core/values';
import type { Drive } from '../motor/drive';
import type { PoseTable } from './pose-table';

/** For this long after a start, a link that has not answered yet is waited for. */
const WAKING_US = toUs(0.5);
const STOPPED = 'The machine is stopped';

export const UNDER_WAY = 'under way';
export const ARRIVED = 'arrived';

export function machinePin(help: string): Pin<Machine | undefined> {
  return pin.record<Machine>('machine', help);
}

export function freshMachine(): MachineState {
  return { goal: [], message: '', halts: 0, ageUs: 0, busyUntilScan: -1 };
}

/** An end for each of a machine's motors, in their order. A motor with none stays where it is. */
export type Goal = readonly (boolean | undefined)[];

export interface MachineState {
  /** Where it goes by itself; empty if nowhere. */
  goal: Goal;
  message: string;
  /** Counts the times that all journeys were called off. */
  halts: number;
  ageUs: number;
  busyUntilScan: number;
}

type Permits = Record<'enable' | 'manual' | 'bypass', Readonly<Slot<boolean>>>;

/** The motors of one machine behind their interlocks. Every move, by hand or by a player, begins here. */
export class Machine {
  /** The guarded motors, then the others. */
  readonly names: readonly string[];
  /** Those that can be reached from home, and have a way back. */
  readonly safePoses: readonly number[];
  private readonly drives: (Drive | undefined)[] = [];
  private saidAtScan = -1;
  private readonly missing: readonly string[];
  private readonly collisions: readonly string[];

  constructor(
    readonly table: PoseTable,
    others: readonly string[],
    private readonly state: MachineState,
    private readonly permits: Permits,
    private readonly clock: Clock,
  ) {
    const { reachable, deadEnds } = table.survey();
    this.names = [...table.motors, ...others];
    this.safePoses = reachable.filter((pose) => !deadEnds.includes(pose));
    this.missing = this.names.map((name) => `${name} has no motor node that runs`);
    this.collisions = table.poses.map((pose) => `It would collide from pose ${pose}`);
  }

  get halts(): number {
    return this.state.halts;
  }

  /** It goes somewhere by itself, or for a player. */
  get isBusy(): boolean {
    return this.state.goal.length > 0 || this.clock.scan <= this.state.busyUntilScan;
  }

  /** The pose that the valves ask for. */
  get pose(): number {
    let pose = 0;
    for (let index = 0; index < this.table.motors.length; index++)
      if (this.drives[index]?.valve) pose |= this.table.bitOf(index);
    return pose;
  }

  /** Why it is not at rest; empty if it is. */
  get unrest(): string {
    return this.firstHindrance(this.names.length);
  }

  /** Why it is in no pose; empty if it is in one. */
  get poseUnrest(): string {
    return this.firstHindrance(this.table.motors.length);
  }

  /** What keeps it from working by itself; empty if nothing does. */
  get fault(): string {
    for (let index = 0; index < this.names.length; index++) {
      const drive = this.drives[index];
      if (!drive) return this.missing[index] ?? '';
      if (drive.hasError || !(drive.isKnown || this.isWaking)) return drive.refusal;
    }
    return '';
  }

  get valves(): boolean[] {
    return this.names.map((_, index) => this.drives[index]?.valve === true);
  }

  attach(drive: Drive): void {
    const index = this.names.indexOf(drive.name);
    if (index < 0) throw unknownName('motor of the anticollision node', drive.name, this.names);
    if (this.drives[index])
      throw new InputError(
        `Another motor of this machine is named ${quote(drive.name)} too. Rename one.`,
        'name in use',
      );
    this.drives[index] = drive;
  }

  /** A command that is taken clears the message, but not that of one refused in the same scan. */
  say(message: string): void {
    if (message === '' && this.saidAtScan === this.clock.scan) return;
    if (message !== '') this.saidAtScan = this.clock.scan;
    this.state.message = message;
  }

  /** Calls off every journey. A stroke that has begun ends, since a valve knows no stop. */
  halt(message = ''): void {
    this.state.goal = [];
    this.state.busyUntilScan = -1;
    this.state.halts++;
    if (message !== '') this.say(message);
  }

  /** Why a motor may not start towards that end, in any mode; empty if it may. */
  interlock(drive: Drive, end: boolean): string {
    if (!this.permits.enable.value) return STOPPED;
    const index = this.drives.indexOf(drive);
    const { refusal } = drive;
    if (refusal !== '' || index >= this.table.motors.length || this.permits.bypass.value) return refusal;
    const bit = this.table.bitOf(index);
    const from = end ? this.pose & ~bit : this.pose | bit;
    const hindrance = this.firstHindrance(this.table.motors.length, drive);
    return hindrance || (this.table.allows(index, from) ? '' : (this.collisions[from] ?? ''));
  }

  refusalByHand(drive: Drive, end = !drive.valve): string {
    return this.manualRefusal || this.interlock(drive, end);
  }

  moveByHand(drive: Drive, end: boolean): void {
    if (drive.isBoundFor(end)) return;
    const refusal = this.refusalByHand(drive, end);
    this.say(refusal && `${drive.name} was not moved. ${refusal}.`);
    if (refusal === '') drive.start(end);
  }

  /** Motors count from 1. */
  moveByNumber(number: number, end: boolean): void {
    const drive = this.drives[number - 1];
    if (drive) this.moveByHand(drive, end);
    else this.say(`Motor ${number} is not there. Choose one from 1 to ${this.names.length}.`);
  }

  goToPose(pose: number): void {
    if (!this.safePoses.includes(pose)) this.say(`Pose ${pose} cannot be reached and left safely. Choose another.`);
    else this.goByHand(this.table.motors.map((_, index) => (pose & this.table.bitOf(index)) !== 0));
  }

  goHome(): void {
    this.goByHand(this.names.map(() => false));
  }

  /** Once per scan, before all else. */
  step(): void {
    const { state, permits } = this;
    state.ageUs = Math.min(WAKING_US, state.ageUs + this.clock.elapsedUs);
    if (state.goal.length === 0) return;
    if (!permits.manual.value || !permits.enable.value) return this.halt();
    const outcome = this.moveTowards(state.goal);
    if (outcome === ARRIVED) state.goal = [];
    else if (outcome !== UNDER_WAY) this.halt(`The machine cannot go on. ${outcome}.`);
  }

  /** For a player, in each scan until it has arrived. Returns UNDER_WAY, ARRIVED, or why it cannot go on. */
  approach(goal: Goal): string {
    const outcome = this.moveTowards(goal);
    if (this.state.goal.length > 0) this.state.goal = [];
    this.state.busyUntilScan = outcome === UNDER_WAY ? this.clock.scan + 1 : -1;
    return outcome;
  }

  poseOf(goal: Goal): number {
    let pose = 0;
    for (let index = 0; index < this.table.motors.length; index++) if (goal[index]) pose |= this.table.bitOf(index);
    return pose;
  }

  private get isWaking(): boolean {
    return this.state.ageUs < WAKING_US;
  }

  private get manualRefusal(): string {
    if (!this.permits.enable.value) return STOPPED;
    if (!this.permits.manual.value) return 'This mode has no manual moves';
    return this.isBusy ? 'The machine is on its way' : '';
  }

  private goByHand(goal: Goal): void {
    const refusal = this.manualRefusal;
    this.say(refusal && `Nothing was moved. ${refusal}.`);
    if (refusal === '') this.state.goal = goal;
  }

  /** The guarded motors go one at a time, by the table even under a bypass. Then the others switch together. */
  private moveTowards(goal: Goal): string {
    if (!this.permits.enable.value) return STOPPED;
    const { drives, names, table } = this;
    let isAtRest = true;
    for (let index = 0; index < names.length; index++) {
      const drive = drives[index];
      if (!drive) return this.missing[index] ?? '';
      if (drive.isSettled) continue;
      if (!drive.isTravelling && (drive.isKnown || !this.isWaking)) return drive.hindrance;
      isAtRest = false;
    }
    if (!isAtRest) return UNDER_WAY;

    const [from, to] = [this.pose, this.poseOf(goal)];
    const next = table.firstMove(from, to);
    if (next === undefined && from !== to) return `There is no safe way from pose ${from} to pose ${to}`;
    const due = drives.filter(
      (drive, index): drive is Drive => index === next || (from === to && goal[index] === !drive?.valve),
    );
    const blocked = due.find((drive) => drive.hasError);
    if (blocked) return blocked.refusal;
    for (const drive of due) drive.start(!drive.valve);
    return due.length === 0 ? ARRIVED : UNDER_WAY;
  }

  private firstHindrance(count: number, except?: Drive): string {
    for (let index = 0; index < count; index++) {
      const drive = this.drives[index];
      const hindrance = !drive ? this.missing[index] : drive === except ? '' : drive.hindrance;
      if (hindrance) return hindrance;
    }
    return '';
  }
}
