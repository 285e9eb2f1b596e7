import assert from 'node:assert/strict';
import path from 'node:path';
import { readFlow } from '../cli/files';
import { parseDuration } from '../cli/scenario/format';
import { Player } from '../cli/scenario/player';
import { VirtualLab } from '../cli/scenario/virtual-lab';
import { PACKAGE_ROOT } from '../nodes/host/folders';
import { report } from './tools';

export async function lineUnderCheck(): Promise<void> {
  const always = { 'plant.spoiled': 0, 'line.alarm': false };
  const steps = [{ pulse: ['line.start'] }, { wait: parseDuration('1h') }, { expect: { 'plant.finished': '> 100' } }];
  const lab = await VirtualLab.open();
  const cell = await lab.load(readFlow(path.join(PACKAGE_ROOT, 'flows/line.json')), {});
  const { passed, simulatedSeconds, wallSeconds } = await new Player(
    { name: 'an hour', file: '', always, steps },
    cell,
  ).play();
  await lab.close();
  assert.ok(passed);
  const ratio = simulatedSeconds / wallSeconds;
  report(
    'The line under check',
    `an hour in ${wallSeconds.toFixed(2)} s: ${ratio.toFixed(0)} times real time`,
    '300 times',
    ratio >= 300,
  );
}
