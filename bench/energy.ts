import assert from 'node:assert/strict';
import { VirtualLab } from '../cli/scenario/virtual-lab';
import { toUs } from '../nodes/core/clock';
import { EXAMPLE_MODES, EXAMPLE_READY_W, MAX_MODES, modesOf, type ModeRow } from '../nodes/energy/modes';
import { scheduleOf } from '../nodes/energy/planner/breaks';
import { makePlan } from '../nodes/energy/planner/plan';
import type { SavedNode } from '../nodes/host/flow/saved';
import { TAB } from './chain';
import { block, medianMs, report } from './tools';

const DEVICES = Array.from({ length: 500 }, (_, index) => ({
  name: `d${index}`,
  // A tree: ten devices need each supplier.
  needs: index === 0 ? [] : [`d${Math.floor((index - 1) / 10)}`],
}));

/** Three in each of three shifts. */
const BREAKS = [0, 8, 16].flatMap((hour) =>
  ['2:00-2:15', '4:00-4:30', '6:30-6:40'].map((times) => {
    const [from = '', to = ''] = times
      .split('-')
      .map((time) => time.replace(/^\d/, (own) => String(hour + Number(own))));
    return { name: 'Break', days: 'Mon-Sun', from, to };
  }),
);

export async function energyPlan(): Promise<void> {
  const rows = Array.from({ length: MAX_MODES }, (_, index) => ({
    ...(EXAMPLE_MODES[0] as ModeRow),
    powerW: 200 - 6 * index,
    toReadyS: 10 * index,
  }));
  const tariff = { price: 0.25, currency: 'EUR', co2GramsPerKwh: 380 };
  const plan = (): ReturnType<typeof makePlan> => {
    const devices = DEVICES.map((each) => ({
      ...each,
      readyW: EXAMPLE_READY_W,
      modes: modesOf(rows, EXAMPLE_READY_W),
    }));
    return makePlan({ devices, schedule: scheduleOf(BREAKS), tariff });
  };
  const [planMs, copyMs] = [await medianMs(plan), await medianMs(() => JSON.stringify(plan()))];
  report(
    `A week's plan for 500 devices of ${MAX_MODES} modes, with ${plan().breaks.length} breaks`,
    `${planMs.toFixed(0)} ms: ${(planMs / (copyMs - planMs)).toFixed(1)} times as long as writing it as JSON`,
    '1 s',
    planMs <= 1000,
  );
}

/** Eight hours, in virtual time. */
async function runShift(
  lab: VirtualLab,
  blocks: readonly object[],
): Promise<{ wallS: number; read: (signal: string) => number }> {
  const { engine } = await lab.load([TAB, ...blocks] as SavedNode[], { scan: toUs(0.1) });
  const startMs = performance.now();
  while (engine.clock.nowUs < toUs(8 * 3600)) engine.scan();
  return { wallS: (performance.now() - startMs) / 1000, read: (name) => Number(engine.signals.get(name).slot.value) };
}

export async function energyShift(): Promise<void> {
  const lab = await VirtualLab.open();
  const outsidePauses = { from: 'signal', signal: 'energy.paused', invert: true };
  const operations = [{ program: 1, durationS: 30 }];
  const shift = await runShift(lab, [
    ...DEVICES.map(({ name, needs }) =>
      block(
        'energy-device',
        name,
        { device: name, needs: needs.join(), operations },
        { pins: { operate: outsidePauses } },
      ),
    ),
    block('pause-planner', 'planner', { startsAt: '00:00', breaks: BREAKS }, { wires: [['controller']] }),
    block(
      'pause-controller',
      'controller',
      {},
      { pins: { plannedPause: { from: 'wire', key: 'planner', output: 'pause' } } },
    ),
  ]);
  // The shift is one of the week's 21. Operations that are under way cost a little of each break.
  const share = shift.read('energy.saved') / ((1000 * shift.read('energy.plan.energy')) / 21);
  assert.ok(share > 0.95 && share <= 1, `it saved ${share} of the plan`);
  const timers = await runShift(
    lab,
    DEVICES.map(({ name }) => block('timer', name, {}, { pins: { in: outsidePauses }, writes: { out: name } })),
  );
  await lab.close();
  report(
    '500 devices through an eight-hour shift with three breaks, at a 100 ms scan',
    `${shift.wallS.toFixed(1)} s: ${(shift.wallS / timers.wallS).toFixed(1)} times as long as 500 timers`,
    '10 s',
    shift.wallS <= 10,
  );
}
