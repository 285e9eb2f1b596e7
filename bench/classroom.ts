import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { readFlow } from '../cli/files';
import { PACKAGE_ROOT } from '../nodes/host/folders';
import { findExercise, gradeApart } from '../nodes/host/grader';
import { percentile, report, scratchFolder } from './tools';

const SUBMISSIONS = 30;
const SOLUTIONS = path.join(PACKAGE_ROOT, 'test/classroom/solutions');

function modelOf(name: string): object[] {
  const { model } = createRequire(__filename)(path.join(SOLUTIONS, name)) as { model: (starter: object[]) => object[] };
  return model(readFlow(findExercise(name, __dirname).starter));
}

function secondsOf(...parameters: string[]): number {
  const startMs = performance.now();
  assert.equal(spawnSync(process.execPath, parameters).status, 0);
  return (performance.now() - startMs) / 1000;
}

/** With model solutions, which take longest, since no requirement ends early. */
export async function classroom(): Promise<void> {
  const names = fs.readdirSync(path.join(PACKAGE_ROOT, 'exercises')).map((file) => path.parse(file).name);
  const checks: [seconds: number, name: string][] = [];
  for (const name of names) {
    const [flow, startMs] = [modelOf(name), performance.now()];
    assert.equal((await gradeApart(findExercise(name, __dirname), flow)).verdict, 'passed');
    checks.push([(performance.now() - startMs) / 1000, name]);
  }
  const [longestS = NaN, slowest = ''] = checks.toSorted(([first], [second]) => second - first)[0] ?? [];
  const medianS = percentile(
    checks.map(([seconds]) => seconds),
    0.5,
  );
  const peerS = secondsOf('-e', `require(${JSON.stringify(require.resolve('node-red'))})`);
  const measured = `median ${medianS.toFixed(1)} s, ${(medianS / peerS).toFixed(1)} times as long as only loading Node-RED; longest ${longestS.toFixed(1)} s (${slowest})`;
  report(`Check, for each of ${names.length} exercises`, measured, '5 s', longestS <= 5);

  for (const name of [...names.slice(0, 1), ...names.slice(-1)]) {
    const folder = scratchFolder();
    for (let count = 0; count < SUBMISSIONS; count++)
      fs.writeFileSync(path.join(folder, `${count}.json`), JSON.stringify(modelOf(name)));
    const seconds = secondsOf(path.join(PACKAGE_ROOT, 'dist/cli/main.js'), 'grade', name, folder);
    report(`Grading ${SUBMISSIONS} submissions of ${name}`, `${seconds.toFixed(0)} s`, '60 s', seconds <= 60);
  }
}
