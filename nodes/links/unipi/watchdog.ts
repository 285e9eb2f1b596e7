// The master watchdog of each group, as points that every transport reads and writes.
import type { Problem } from '../../core/errors';
import type { Points } from '../common/exchange';
import { InputPoint, type OutputPoint } from '../common/points';
import { constantOutput, type Aspect } from './device';
import { groupsOf, type Model } from './models';

const RESTARTED: Problem = {
  summary: 'it has restarted',
  message:
    'The Unipi has gone to its stored defaults: its watchdog tripped, or it was restarted. It is set up again now. If this recurs, lengthen the watchdog.',
};

/** A setting that changes only when the board restarts. */
export function lostOnRestart(setting: OutputPoint<Aspect>): OutputPoint<Aspect> & { echo: InputPoint<Aspect> } {
  const type = typeof setting.wanted() === 'boolean' ? 'bool' : 'number';
  return { ...setting, echo: new InputPoint(setting.at, setting.label, type), lostWith: RESTARTED };
}

/** Reading a group's watchdog feeds it. Its trip flag shows a restart even if the stored defaults look like ours. */
export function watchdogPoints(model: Model, watchdogMs: number): Points<Aspect> {
  const groups = groupsOf(model).map((_, index) => index + 1);
  const flags = groups.map((group) =>
    lostOnRestart(constantOutput({ property: 'watchdogTripped', group }, `watchdog ${group} flag`, false)),
  );
  const watched = watchdogMs > 0 ? groups : [];
  const times = watched.map((group) =>
    constantOutput({ property: 'watchdogMs', group }, `watchdog ${group} time`, watchdogMs),
  );
  const switches = watched.map((group) => ({
    ...lostOnRestart(constantOutput({ property: 'watchdogOn', group }, `watchdog ${group}`, true)),
    stopValue: false,
    stopsLast: true,
  }));
  return { inputs: [...flags, ...switches].map(({ echo }) => echo), outputs: [...flags, ...times, ...switches] };
}

/** For a transport that cannot clear the trip flags. A flag that has been dealt with reads as cleared. */
export class StickyTripFlags {
  private readonly raised = new Set<number>();
  private readonly dealtWith = new Set<number>();

  read(group: number, isRaised: boolean): boolean {
    if (isRaised) this.raised.add(group);
    else for (const groups of [this.raised, this.dealtWith]) groups.delete(group);
    return isRaised && !this.dealtWith.has(group);
  }

  clear(group: number): void {
    if (this.raised.has(group)) this.dealtWith.add(group);
  }
}
