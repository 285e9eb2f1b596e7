import type { Problem } from '../../core/errors';
import type { Change } from '../common/output';
import { InputPoint } from '../common/points';
import type { Done } from '../common/station';
import type { Bus } from '../modbus/io/bus';
import type { Location } from '../modbus/location';
import { ModbusStation } from '../modbus/station';
import type { Aspect } from './device';
import { groupsOf, inputCount, outputCount, type Model } from './models';
import { COIL, GROUP_STRIDE, layoutOf, pointCountsOf, REGISTER } from './registers';

/** Unit 0 reaches every group. */
const UNIT = 0;
/** Enough to span a group's registers, and too little to reach the next group's, which one request must not. */
const MAX_GAP = 40;

function locate(model: Model, at: Aspect, isWrite: boolean): Location {
  const group = groupsOf(model)[at.group - 1];
  if (!group) throw new Error(`the ${model} has no group ${at.group}`);
  const layout = layoutOf(group);
  const place = (local: number, type: Location['type'], more?: Partial<Location>): Location => {
    const address = local + GROUP_STRIDE * (at.group - 1);
    return { area: 'holding', address, type, order: 'CDAB', scale: 1, offset: 0, ...more };
  };
  if (at.property === 'watchdogOn') return place(layout.watchdogStatus, 'bit', { bit: 0 });
  if (at.property === 'watchdogTripped')
    return isWrite ? place(COIL.tripped, 'bit', { area: 'coil' }) : place(layout.watchdogStatus, 'bit', { bit: 1 });
  if (!('kind' in at)) return place(REGISTER[at.property], 'uint16');
  const { kind, property } = at;
  const index = at.number - 1;
  if (property === 'count') return place(layout.counters + 2 * index, 'uint32');
  if (property === 'debounce') return place(REGISTER.debounces + index, 'uint16');
  if (property === 'current') return place(kind === 'AI' ? REGISTER.analogInputMode : REGISTER.analogOutputMode, 'bit');
  if (kind === 'AI' || kind === 'AO')
    return place(kind === 'AI' ? REGISTER.analogInput : REGISTER.analogOutput, 'float32');
  // Written as a coil, since writing the bitmap would overwrite the neighbours.
  if (isWrite) return place((kind === 'LED' ? COIL.leds : COIL.outputs) + index, 'bit', { area: 'coil' });
  return place(kind === 'DI' ? REGISTER.inputs : kind === 'LED' ? REGISTER.leds : REGISTER.outputs, 'bit', {
    bit: index,
  });
}

/** A Unipi's Modbus map. Each time the link comes up, it first checks that the model is the chosen one. */
export class UnipiModbusStation extends ModbusStation<Aspect> {
  override maxGap = MAX_GAP;
  private isIdentified = false;
  /** The last device that answered was the chosen model. So stop states need not wait for a read. */
  private mayWrite = false;
  private readonly identities: InputPoint<Aspect>[];

  constructor(
    bus: Bus,
    private readonly model: Model,
  ) {
    super(bus, UNIT, (at, isWrite) => locate(model, at, isWrite));
    this.identities = groupsOf(model).map(
      (_, index) => new InputPoint<Aspect>({ property: 'pointCounts', group: index + 1 }, 'its identity', 'number'),
    );
  }

  override read(inputs: readonly InputPoint<Aspect>[], done: Done): void {
    this.identify(this.isIdentified, done, () => super.read(inputs, done));
  }

  override readBack(echoes: readonly InputPoint<Aspect>[], done: Done): void {
    this.identify(this.isIdentified, done, () => super.readBack(echoes, done));
  }

  override write(changes: readonly Change<Aspect>[], done: Done): void {
    this.identify(this.mayWrite, done, () => super.write(changes, done));
  }

  override lost(): void {
    super.lost();
    this.isIdentified = false;
  }

  private identify(isKnown: boolean, done: Done, next: () => void): void {
    if (isKnown) return next();
    this.readAlways(this.identities, (failure) => {
      const problem = failure ?? this.wrongModel();
      this.isIdentified = !problem;
      if (!failure) this.mayWrite = !problem;
      if (problem) done(problem);
      else next();
    });
  }

  private wrongModel(): Problem | undefined {
    for (const [index, group] of groupsOf(this.model).entries()) {
      // Sources differ on which byte holds the inputs, so both orders pass.
      const swapped = (outputCount(group) << 8) | inputCount(group);
      if ([pointCountsOf(group), swapped].includes(Number(this.identities[index]?.latest))) continue;
      const message = `The device is no ${this.model}: it has no group ${index + 1} with ${inputCount(group)} inputs and ${outputCount(group)} outputs. Check the model and the address in the Unipi's dialog.`;
      return { summary: `it is no ${this.model}`, message };
    }
    return undefined;
  }
}
