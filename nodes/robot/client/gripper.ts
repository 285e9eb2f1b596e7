import type { Job } from '../../core/command';
import { robotError } from '../errors';
import { GRIPPER, positionFor, widthAt } from '../protocol/robotiq';
import { Replies } from './replies';
import type { Robot } from './robot';

/** From here on, a fault needs a new activation. */
const FIRST_GRAVE_FAULT = 10;
const RESET_S = 0.5;

export interface Stroke {
  widthMm: number;
  /** Both from 0 to 1. */
  speed: number;
  force: number;
}

/** A Robotiq gripper, for the time of one command. */
class Fingers {
  constructor(private readonly replies: Replies) {}

  *get(name: string): Job<number> {
    const value = Number(yield* this.replies.ask(`GET ${name}`, new RegExp(`(?:${name} |^\\s*(?=\\?))(\\S+)`)));
    if (Number.isInteger(value)) return value;
    throw robotError(
      'refused',
      'The gripper does not answer its URCap. Check its cable, and that the robot is powered.',
    );
  }

  *set(assignments: string): Job {
    if ((yield* this.replies.ask(`SET ${assignments}`, /(ack|\?)/)) !== 'ack')
      throw robotError('refused', `The gripper refuses ${assignments}. Check that it is a Robotiq 2F.`);
  }

  *requireNoFault(): Job {
    const fault = yield* this.get('FLT');
    if (fault >= FIRST_GRAVE_FAULT)
      throw robotError('refused', `The gripper has fault ${fault}. Look at it; the next command activates it anew.`);
  }

  /** Not if it is active already: a reset would drop what it holds. */
  *activate(): Job {
    if ((yield* this.get('STA')) === GRIPPER.active && (yield* this.get('FLT')) < FIRST_GRAVE_FAULT) return;
    yield* this.set('ACT 0 ATR 0');
    while ((yield* this.get('STA')) !== 0);
    yield* this.replies.wait(RESET_S);
    yield* this.set('ACT 1');
    while ((yield* this.get('STA')) !== GRIPPER.active) yield* this.requireNoFault();
  }
}

/** Returns where the fingers have stopped, and whether an object stopped them. */
export function* stroke(robot: Robot, { widthMm, speed, force }: Stroke): Job<{ widthMm: number; isHolding: boolean }> {
  const replies = new Replies(robot, 'gripper');
  const fingers = new Fingers(replies);
  const position = widthMm <= 0 ? 255 : widthMm >= GRIPPER.strokeMm ? 0 : Math.round(positionFor(widthMm));
  try {
    yield* fingers.activate();
    yield* fingers.set(`POS ${position} SPE ${Math.round(255 * speed)} FOR ${Math.round(255 * force)} GTO 1`);
    // Until PRE follows, OBJ still tells of the move before.
    while ((yield* fingers.get('PRE')) !== position) yield* fingers.requireNoFault();
    let contact: number;
    while ((contact = yield* fingers.get('OBJ')) === GRIPPER.moving) yield* fingers.requireNoFault();
    return { widthMm: widthAt(yield* fingers.get('POS')), isHolding: contact !== GRIPPER.arrived };
  } finally {
    replies.end();
  }
}
