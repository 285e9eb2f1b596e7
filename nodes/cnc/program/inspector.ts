import { InputError } from '../../core/errors';
import { TURN } from '../../core/maths';
import { formatValue } from '../../core/values';
import { isWorkingAfter, RAPID, type Event, type Hole, type Move, type Op, type Tool } from '../gcode/ops';
import { AXES, visitExtremes, ZERO, type Point } from '../geometry';
import { Warnings } from '../problems';
import { cutExcess, holeExcess, toolExcess, type Material } from '../tool-limits';
import type { Machine } from './machine';

const ROUNDING_MM = 1e-7;

function refuse(cause: string | undefined): void {
  if (cause !== undefined) throw new InputError(cause);
}

/** Refuses what the machine cannot do. It sees a program before its start, and again as it is read ahead. */
export class Inspector {
  readonly warnings = new Warnings();
  private frame = { origin: ZERO, hasSpindle: false };
  /** How far below the program's Z0 it has milled. */
  private milledMm = 0;
  private isTurning = false;

  constructor(
    private readonly machine: Machine,
    private readonly material: Material,
    private tool: Tool,
  ) {}

  inspect(op: Op): void {
    if (op.kind === 'move') {
      visitExtremes(op, this.requireInTravel);
      if (op.feedMmPerS !== RAPID && this.frame.hasSpindle) this.inspectCut(op);
    } else if (op.kind === 'frame') this.frame = { origin: op.origin, hasSpindle: op.head.hasSpindle };
    else if (op.kind === 'tool') refuse(toolExcess((this.tool = op.tool)));
    else if (op.kind === 'hole') this.inspectHole(op);
    else if (op.kind === 'call') this.inspectCall(op);
    else if (op.kind === 'set') this.inspectValue(op);
  }

  private readonly requireInTravel = (point: Readonly<Point>): void => {
    for (const axis of AXES) {
      const travel = this.machine.travelOf(axis);
      if (point[axis] >= (travel?.min ?? 0) - ROUNDING_MM && point[axis] <= (travel?.max ?? 0) + ROUNDING_MM) continue;
      const name = axis.toUpperCase();
      if (!travel) throw new InputError(`It moves ${name}, which this machine lacks. Wire that axis to the path.`);
      throw new InputError(
        `It leaves the table: axis ${name} would go to ${formatValue(point[axis])}, and travels from ${travel.min} to ${travel.max}. Change the program or the work offset.`,
      );
    }
  };

  /** A cut is as deep as it lies below all earlier ones. A helix spreads that over its turns. */
  private inspectCut({ line, from, to, arc }: Move): void {
    const depthMm = this.frame.origin.z - Math.min(from.z, to.z);
    if (depthMm <= ROUNDING_MM) return;
    if (!this.isTurning)
      this.warnings.add(line, 'It feeds below Z0 with the spindle at rest. Give S and M3 before it.');
    if (!arc && from.x === to.x && from.y === to.y) return;
    const turns = Math.max(1, Math.abs(arc?.sweep ?? 0) / TURN);
    const atStartMm = this.frame.origin.z - from.z - this.milledMm;
    refuse(cutExcess(this.tool, Math.max(atStartMm, (depthMm - this.milledMm) / turns), this.material));
    this.milledMm = Math.max(this.milledMm, depthMm);
  }

  private inspectHole({ at, depthMm, mills }: Hole): void {
    refuse(mills ? cutExcess(this.tool, depthMm, this.material) : holeExcess(this.tool, depthMm));
    this.requireInTravel({ ...at, z: at.z - depthMm });
  }

  private inspectCall({ code, head, isOptional }: Event & { kind: 'call' }): void {
    const { wiring } = this.machine;
    this.isTurning = isWorkingAfter(code, this.isTurning);
    if (isOptional || wiring.functionFor(code, head)) return;
    const other = wiring.functionFor(code);
    if (other)
      throw new InputError(
        `M${code} belongs to the ${other.head}, but the ${head} is at work. Select that head first.`,
      );
    throw new InputError(`No node handles M${code}. Wire an M-function to the path, or remove it.`);
  }

  private inspectValue({ line, parameter, value }: Event & { kind: 'set' }): void {
    const range = this.machine.wiring.parameters.get(parameter);
    if (!range) this.warnings.add(line, `No node has ${parameter}, so the flow does not see it.`);
    else if (value < range.min || value > range.max)
      throw new InputError(
        `${parameter} cannot be ${formatValue(value)} here. Give from ${range.min} to ${range.max}.`,
      );
  }
}
