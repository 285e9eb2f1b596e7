import { defineBlock, type BlockStatus } from '../../core/block';
import { US_PER_MS } from '../../core/clock';
import { risingEdge } from '../../core/edges';
import { pin, type Pin } from '../../core/pins';
import { own } from '../../core/records';
import type { Slot } from '../../core/values';
import { driveBus } from '../../links/powerlink/bus';
import { rackModel } from '../plant/drive/rack';
import { freshMemory, Guard } from './guard';
import { breachOf } from './integrity';
import { Judge } from './judge';
import { guardsModel } from './registry';
import { compileRules } from './rules';
import { checkGuard, guardSettings, limitsRuleOf, type GuardSettings } from './settings';

function marginPins({ prefix, rules, axes }: GuardSettings): Record<string, Pin<number>> {
  const help = 'How far that rule is from breaking; 0 while that is unknown.';
  return Object.fromEntries(
    [...rules.map(({ rule }) => rule), ...axes.map(({ drive }) => limitsRuleOf(drive))].map((rule) => [
      `margin.${rule}`,
      pin.number(help, { signal: `${prefix}.margin.${rule}`, fixed: true }),
    ]),
  );
}

export const guard = defineBlock({
  type: 'takt-guard',
  title: 'guard',
  icon: 'shield',
  summary: 'Watches servo axes, and stops the machine while it can still be stopped short of a collision.',
  details: [
    'It is a second line of defence, and no certified safety function.',
    "It needs no wires: it gets every frame of the cell's simulated drives and POWERLINK listeners. For each axis it works out the reach: how far the axis could get if it accelerated fully through the three delays and the age of its data, and then braked. The rules are about these reaches.",
    'The first valid data arms it. A broken rule trips it, and so does missing, stale or bad data, or an axis that moves without being homed. It stays tripped, also through a restart, until a reset finds all safe. Meanwhile simulated drives may move slowly away from the danger.',
    'With an Approval, it also trips if its own settings, its drives, or any node that wires join to them has changed. So connect a real stop output by a wire. Its outputs cannot be forced.',
  ],
  settings: guardSettings,
  panel: 'guardRules',
  label: ({ prefix }) => prefix,
  check(settings): void {
    checkGuard(settings);
    compileRules(settings.axes, settings.rules);
  },
  runsOnBadInputs: true,
  inputs: ({ prefix }) => ({
    reset: pin.bool('A rising edge ends a trip, if all is safe and slow.', {
      signal: `${prefix}.reset`,
      operates: true,
    }),
  }),
  outputs: (settings) => {
    const decided = (name: string): { signal: string; unforceable: true } => ({
      signal: `${settings.prefix}.${name}`,
      unforceable: true,
    });
    return {
      safeToRun: pin.bool('False means quick stop.', decided('safeToRun')),
      permit: pin.bool("Changes over in each safe scan, for a real drive's watchdog.", { unforceable: true }),
      feederEnable: pin.bool('It is safe, and the feeder stands at its inlet.', decided('feederEnable')),
      rule: pin.text('What has tripped it: a rule, `data`, `homing` or `integrity`.', decided('rule')),
      reason: pin.text('The cause and the remedy.', { ...decided('reason'), fixed: true }),
      trips: pin.number('How often it has tripped.', { ...decided('trips'), fixed: true }),
      ...(marginPins(settings) as object),
    };
  },
  state: freshMemory,
  retained: () => ['isTripped', 'trips', 'finding', 'trace'],
  create(context) {
    const { id, settings, outputs, state, clock, cell } = context;
    const [bus, rack] = [cell.shared(driveBus), cell.shared(rackModel)];
    const judge = new Judge(settings, clock.periodUs / US_PER_MS, (drive) => bus.line(drive));
    const latch = new Guard(judge, state);
    const feeder = judge.axes.find(({ reach }) => reach.axis.drive === settings.feeder);
    const margins = judge.rules.map((rule) => ({
      rule,
      slot: own(outputs as Record<string, Slot>, `margin.${rule.name}`) as Slot<number>,
    }));
    const asksReset = risingEdge(context, 'reset');

    for (const { line, reach } of judge.axes) {
      line.guards++;
      line.reach = () => [reach.low * reach.axis.divisor, reach.high * reach.axis.divisor];
    }
    bus.watchers.push((nowUs) => latch.look(nowUs));
    bus.onLinked.push(() => {
      const sources = judge.axes.flatMap(({ line }) => line.source ?? []);
      if (settings.approval !== '') judge.breach = breachOf(cell.fingerprint([id, ...sources]), settings.approval);
    });
    cell.shared(guardsModel).byPrefix.set(settings.prefix, latch);

    function isFeederAtInlet(): boolean {
      if (!feeder?.reach.isKnown || !feeder.isSlow) return false;
      return feeder.reach.position >= settings.inletFrom && feeder.reach.position <= settings.inletTo;
    }

    return {
      step(): void {
        bus.catchUp();
        latch.look(clock.nowUs);
        if (asksReset()) latch.reset();
        latch.renewPermits();
        outputs.safeToRun.value = latch.isSafeToRun;
        outputs.permit.value = latch.isSafeToRun && !outputs.permit.value;
        outputs.feederEnable.value = latch.isSafeToRun && isFeederAtInlet();
        outputs.rule.value = state.isTripped ? state.finding.rule : '';
        outputs.reason.value = state.isTripped ? state.finding.reason : '';
        outputs.trips.value = state.trips;
        for (const { rule, slot } of margins) slot.value = Number.isFinite(rule.margin) ? rule.margin : 0;
      },
      status(): BlockStatus {
        // A later change has another fingerprint than the one that tripped it.
        const detail = judge.breach || state.finding.reason;
        if (state.isTripped) return { text: `tripped: ${state.finding.rule}`, tone: 'fault', detail };
        if (rack.ignoresGuards) return { text: 'switched off', tone: 'warning' };
        return state.isArmed ? { text: 'safe', tone: 'on' } : { text: 'waits for data', tone: 'warning' };
      },
    };
  },
});
