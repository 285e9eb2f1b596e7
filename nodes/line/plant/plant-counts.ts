import { defineBlock, type BlockStatus } from '../../core/block';
import { toUs } from '../../core/clock';
import { pin, signalled } from '../../core/pins';
import { prefixSetting } from '../../core/settings';
import { worldModel } from './world/world';

const MINUTE_US = toUs(60);

export const plantCounts = defineBlock({
  type: 'takt-plant-counts',
  title: 'plant counts',
  icon: 'check-square-o',
  summary: 'Tells what really became of the pucks.',
  details: [
    'This is ground truth for pages, scenarios and grading. A real line has no such signals, so the control must not read them.',
    'Always, fed = finished + rejected + spoiled + inProcess.',
  ],
  settings: {
    prefix: prefixSetting('plant'),
  },
  startsFlow: true,
  inputs: () => ({}),
  outputs: ({ prefix }) =>
    signalled(prefix, {
      fed: pin.number('Pucks that have left a magazine.'),
      finished: pin.number('Good pucks in a bin for finished ones.'),
      rejected: pin.number('Pucks rightly in a bin for rejects.'),
      spoiled: pin.number('Pucks that left in any other way.'),
      inProcess: pin.number('Pucks on their way.'),
      perMinute: pin.number('Pucks finished or rejected in the last minute.'),
      crashes: pin.number('Crashes so far.'),
      incident: pin.text('The latest crash or loss, with its cause.'),
    }),
  state: () => ({ handledAtUs: [] as number[] }),
  create({ outputs, state: { handledAtUs }, clock, cell }) {
    const world = cell.shared(worldModel);
    const ledger = world.ledger.state;
    let handled = ledger.finished + ledger.rejected;
    return {
      step(): void {
        for (; handled < ledger.finished + ledger.rejected; handled++) handledAtUs.push(clock.nowUs);
        if (clock.nowUs - (handledAtUs[0] ?? clock.nowUs) >= MINUTE_US) handledAtUs.shift();
        let inProcess = 0;
        for (const puck of world.pucks) if (puck.fed) inProcess++;
        outputs.fed.value = ledger.fed;
        outputs.finished.value = ledger.finished;
        outputs.rejected.value = ledger.rejected;
        outputs.spoiled.value = ledger.spoiled;
        outputs.inProcess.value = inProcess;
        outputs.perMinute.value = handledAtUs.length;
        outputs.crashes.value = ledger.crashes;
        outputs.incident.value = ledger.incidents[0] ?? '';
      },
      status: (): BlockStatus => ({
        text: `${ledger.finished} finished, ${ledger.spoiled} spoiled`,
        tone: ledger.spoiled > 0 ? 'warning' : 'off',
      }),
    };
  },
});
