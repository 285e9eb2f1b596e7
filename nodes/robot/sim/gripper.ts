// A Robotiq 2F-85, and the socket of its URCap.
import { InputError } from '../../core/errors';
import { approach, clamp } from '../../core/maths';
import { own } from '../../core/records';
import { GRIPPER, positionFor, widthAt } from '../protocol/robotiq';
import { bytesOf, LineReader, type Stream } from '../protocol/stream';
import type { Session } from './session';

const ACTIVATING_S = 1;
const [SLOWEST_MM_PER_S, FASTEST_MM_PER_S] = [20, 150];
const [NOT_ACTIVATED, RELEASED] = [7, 15];
const SETTABLE = { ACT: 1, GTO: 1, POS: 255, SPE: 255, FOR: 255, ATR: 1, ARD: 1, ADR: 1, SID: 255 };

export interface GripperState {
  position: number;
  activatingS: number;
  /** By their names on the socket. PRE is what was last set as POS. */
  variables: Record<'ACT' | 'GTO' | 'PRE' | 'SPE' | 'FOR' | 'STA' | 'OBJ' | 'FLT' | 'SID', number>;
}

export function freshGripper(): GripperState {
  return {
    position: GRIPPER.open,
    activatingS: 0,
    variables: { ACT: 0, GTO: 0, PRE: 0, SPE: 0, FOR: 0, STA: 0, OBJ: 0, FLT: 0, SID: 9 },
  };
}

export class Gripper {
  /** The width of what is between its fingers. */
  obstacleMm = 0;

  constructor(private readonly state: GripperState) {}

  get widthMm(): number {
    return widthAt(this.state.position);
  }

  /** An object keeps its fingers from closing. */
  get isGripping(): boolean {
    return this.state.variables.OBJ === GRIPPER.gripping;
  }

  advance(elapsedS: number): void {
    const { state } = this;
    const { variables } = state;
    const closest = positionFor(this.obstacleMm);
    if (variables.STA === GRIPPER.activating) {
      // The fingers run a full stroke.
      state.activatingS += elapsedS;
      state.position = Math.min(
        closest,
        positionFor(GRIPPER.strokeMm * Math.abs(1 - (2 * state.activatingS) / ACTIVATING_S)),
      );
      if (state.activatingS >= ACTIVATING_S)
        Object.assign(variables, { STA: GRIPPER.active, OBJ: GRIPPER.arrived, FLT: 0 });
    }
    if (variables.STA !== GRIPPER.active || variables.GTO === 0) return;
    const wanted = clamp(variables.PRE, GRIPPER.open, GRIPPER.closed);
    const mmPerS = SLOWEST_MM_PER_S + ((FASTEST_MM_PER_S - SLOWEST_MM_PER_S) * variables.SPE) / 255;
    const end = Math.min(wanted, Math.max(closest, state.position));
    state.position = approach(
      state.position,
      end,
      ((GRIPPER.closed - GRIPPER.open) * mmPerS * elapsedS) / GRIPPER.strokeMm,
    );
    variables.OBJ = state.position !== end ? GRIPPER.moving : end === wanted ? GRIPPER.arrived : GRIPPER.gripping;
  }

  answer(line: string): string {
    const [verb, ...words] = line.trim().split(/\s+/);
    const [name = ''] = words;
    if (verb === 'GET')
      return `${name} ${name === 'POS' ? Math.round(this.state.position) : (own(this.state.variables, name) ?? '?')}\n`;
    const pairs = words.flatMap((word, index) => (index % 2 === 0 ? [[word, Number(words[index + 1])] as const] : []));
    const isValid = pairs.every(
      ([each, value]) => Number.isInteger(value) && value >= 0 && value <= (own(SETTABLE, each) ?? -1),
    );
    if (verb !== 'SET' || pairs.length === 0 || !isValid) return '?\n';
    for (const [each, value] of pairs) this.set(each, value);
    this.advance(0);
    return 'ack';
  }

  private set(name: string, value: number): void {
    const { state } = this;
    const { variables } = state;
    if (name === 'ACT' && value !== variables.ACT) {
      Object.assign(variables, { STA: value, FLT: 0, GTO: 0, OBJ: 0 });
      state.activatingS = 0;
    }
    if (name === 'GTO' && value === 1 && variables.ACT === 0) variables.FLT = NOT_ACTIVATED;
    if (name === 'ATR' && value === 1) {
      Object.assign(variables, { STA: 0, FLT: RELEASED });
      state.position = GRIPPER.open;
    }
    if (name === 'POS' || Object.hasOwn(variables, name))
      Object.assign(variables, { [name === 'POS' ? 'PRE' : name]: value });
  }
}

export function gripperSession(gripper: Gripper, stream: Stream): Session {
  const lines = new LineReader(1000);
  return {
    data(bytes): void {
      if (stream.isClogged()) throw new InputError('the client does not read');
      for (const line of lines.take(bytes)) stream.write(bytesOf(gripper.answer(line)));
    },
  };
}
