import { InputError } from '../../../core/errors';
import { pin, type Pin } from '../../../core/pins';
import type { PartLook } from '../../../core/scene';
import type { TwinPart } from '../../../core/twin';
import type { DriveLine } from '../../../links/powerlink/bus';
import type { Servo } from './servo';

/** A drive as the machine that it moves sees it. */
export interface Shaft {
  servo: Servo;
  line: DriveLine;
  part: TwinPart;
}

export function shaftPin(help: string, options?: Pick<Pin, 'spare'>): Pin<Shaft | undefined> {
  return pin.record<Shaft>('shaft', help, options);
}

export function requireOwnDrives(shafts: readonly (Shaft | undefined)[]): void {
  if (new Set(shafts).size < shafts.length)
    throw new InputError('One drive is bound to two of its axes. Give each its own.', 'bad binding');
}

/** Shows the drive as the part of a machine that it moves, in place of a bare motor. */
export function showAs({ part }: Shaft, look: PartLook, channels: TwinPart['channels']): void {
  const { signals } = part.describe();
  part.describe = () => ({ ...look, signals });
  part.channels = channels;
}
