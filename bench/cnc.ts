import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import path from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as pause } from 'node:timers/promises';
import { readFlow } from '../cli/files';
import { summarise } from '../cli/gcode/summary';
import { deployFlows } from '../cli/node-red';
import { RAPID } from '../nodes/cnc/gcode/ops';
import { PLAIN_SETUP } from '../nodes/cnc/gcode/setup';
import { AXES, lengthOf } from '../nodes/cnc/geometry';
import { Feeder } from '../nodes/cnc/path/feeder';
import { Planner } from '../nodes/cnc/path/planner';
import { OpStream } from '../nodes/cnc/program/stream';
import type { ProgramView } from '../nodes/cnc/views';
import { PACKAGE_ROOT } from '../nodes/host/folders';
import { medianMs, openNodeRed, report, sampleText } from './tools';

const SAMPLE = 'gcode/big-fusion-cap.nc';
const COPIES = 10;
const SCAN_S = 0.01;
const MAX_STALL_MS = 50;
/** Those of the shipped table. */
const DYNAMICS = { velocity: { x: 300, y: 300, z: 200, a: 360 }, acceleration: { x: 1500, y: 1500, z: 1500, a: 2000 } };

type Toolpath = new (handlers: Record<string, () => void>) => { loadFromStringSync(text: string): unknown };

const copiesOf = (text: string): string => text.replace(/^M(2|30)\b.*$/gm, '').repeat(COPIES);

export async function cncDecoding(): Promise<void> {
  const text = sampleText(SAMPLE);
  if (text === undefined) return;
  const Peer = createRequire(__filename)('gcode-toolpath') as Toolpath;
  const [lines, longText] = [text.split('\n').length, copiesOf(text)];
  const ownMs = await medianMs(() => summarise(text, PLAIN_SETUP));
  const peerMs = await medianMs(() =>
    new Peer({ addLine: () => undefined, addArcCurve: () => undefined }).loadFromStringSync(text),
  );
  const longMs = await medianMs(() => summarise(longText, PLAIN_SETUP));
  assert.ok(summarise(longText, PLAIN_SETUP).feedLength > (COPIES - 0.1) * summarise(text, PLAIN_SETUP).feedLength);
  const rate = (ms: number): string => ((1000 * lines) / ms).toFixed(0);
  report(
    `Decoding ${lines} lines of G-code`,
    `${rate(ownMs)} lines a second against gcode-toolpath's ${rate(peerMs)}: ${(peerMs / ownMs).toFixed(1)} times`,
    '3 times',
    peerMs >= 3 * ownMs,
  );
  report(
    `The same file ${COPIES} times over`,
    `${(longMs / ownMs).toFixed(1)} times as long`,
    'linear',
    longMs <= 1.5 * COPIES * ownMs,
  );
}

function machineTimeS(text: string): number {
  const planner = new Planner(PLAIN_SETUP.position, DYNAMICS, () => true);
  const feeder = new Feeder(new OpStream(text, PLAIN_SETUP, () => undefined), planner, () => 'passes');
  let scans = 0;
  for (; !feeder.hasEnded || planner.buffered > 0; scans++) {
    feeder.fill(300);
    planner.advance(SCAN_S);
  }
  return scans * SCAN_S;
}

export function cncLookAhead(): void {
  const text = sampleText(SAMPLE);
  if (text === undefined) return;
  let [feedsS, rapidsS] = [0, 0];
  summarise(text, PLAIN_SETUP, (op) => {
    if (op.kind !== 'move') return;
    if (op.feedMmPerS !== RAPID) feedsS += lengthOf(op) / op.feedMmPerS;
    else rapidsS += Math.max(...AXES.map((axis) => Math.abs(op.to[axis] - op.from[axis]) / DYNAMICS.velocity[axis]));
  });
  const [ownS, stoppingS] = [machineTimeS(text), machineTimeS(text.replace(/^G64/gm, 'G61'))];
  const times = (seconds: number): string => `${seconds.toFixed(0)} s, ${(seconds / feedsS).toFixed(2)} times`;
  const measured = `its feeds alone take ${feedsS.toFixed(0)} s, and its rapids ${rapidsS.toFixed(0)} s more. With look-ahead ${times(ownS)}; stopping at every block ${times(stoppingS)}`;
  report("That program's machine time", measured, '1.25 times', ownS <= 1.25 * feedsS);
}

/** The shipped cell in its own thread, with the program sent as a message. */
export async function cncLoading(): Promise<void> {
  const text = sampleText(SAMPLE);
  if (text === undefined) return;
  const shipped = readFlow(path.join(PACKAGE_ROOT, 'flows/cnc.json'));
  const leftOut = shipped
    .filter((node) => / (pages|servers)$/.test(String(Reflect.get(node, 'label'))))
    .map(({ id }) => id);
  const flow = shipped.filter(({ type, z }) => !type.startsWith('ui-') && !leftOut.includes(z ?? ''));
  const red = await openNodeRed(false);
  await deployFlows(red, flow);
  const runner = red.host.cells.get('cnc')?.runner;
  assert.ok(runner);
  await pause(1000);

  for (const payload of [text, copiesOf(text)]) {
    const [before, delay, startMs] = [
      await runner.call('time'),
      monitorEventLoopDelay({ resolution: 1 }),
      performance.now(),
    ];
    delay.enable();
    red.RED.nodes.getNode(flow.find(({ type }) => type === 'takt-cnc-decoder')?.id ?? '').receive({ payload });
    let view: ProgramView;
    do {
      await pause(100);
      view = (await runner.call('ask', 'cnc', { action: 'program', firstLine: 1 })) as ProgramView;
    } while (!view.result);
    const [after, stallMs] = [await runner.call('time'), delay.max / 1e6];
    assert.deepEqual(view.result.errors, []);
    const [late, lost] = [after.overruns - before.overruns, after.lostScans - before.lostScans];
    const measured = `checked in ${((performance.now() - startMs) / 1000).toFixed(1)} s; of ${after.scans - before.scans} scans ${late} were late and ${lost} lost; the editor's longest stall ${stallMs.toFixed(0)} ms`;
    report(
      `Loading ${view.lineCount} lines into the running cell`,
      measured,
      `none lost, no stall of ${MAX_STALL_MS} ms`,
      lost === 0 && stallMs < MAX_STALL_MS,
    );
  }
}
