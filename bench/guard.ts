import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import v8 from 'node:v8';
import { Worker } from 'node:worker_threads';
import { readGuardSetup, type Setup } from '../cli/capture/setup';
import { deployFlows } from '../cli/node-red';
import { US_PER_MS } from '../nodes/core/clock';
import { nextRandom } from '../nodes/core/random';
import { PACKAGE_ROOT } from '../nodes/host/folders';
import { DriveBus, DriveReport } from '../nodes/links/powerlink/bus';
import { CaptureWriter } from '../nodes/links/powerlink/capture-writer';
import { Judge } from '../nodes/motion/guard/judge';
import { TAB } from './chain';
import { arrival, block, medianMs, openNodeRed, percentile, report, scratchFolder, watcher } from './tools';

const EVALUATIONS = 1_000_000;
const STATES = 1024;
const TRIPS = 1000;
/** Positions on the wire. */
const PARKED = [0, 10_000, 0, 10_000, -70_000];

const juggler = (): Setup => readGuardSetup(path.join(PACKAGE_ROOT, 'flows/juggler.json'), {});

/** The peer: the juggler's rules as one would write them for that machine alone. */
function isSafeByHand({ axes }: Setup['guard'], reports: readonly DriveReport[]): boolean {
  const reach = (speed: number, acceleration: number, braking: number): number =>
    Math.max(
      0,
      speed * 0.0096 +
        (acceleration * 0.0096 ** 2) / 2 +
        Math.max(speed + acceleration * 0.0096, 0) ** 2 / (2 * braking),
    );
  const spans = axes.map(({ divisor, acceleration, braking, min, max }, index) => {
    const { position = NaN, speed = NaN } = reports[index] ?? {};
    const low = position / divisor - reach(-speed / divisor, acceleration, braking);
    const high = position / divisor + reach(speed / divisor, acceleration, braking);
    return { low, high, isInside: low > min && high < max };
  });
  type Span = (typeof spans)[number];
  const [leftArm, left, rightArm, right, feeder] = spans as [Span, Span, Span, Span, Span];
  const areApart = (one: Span, other: Span): boolean => one.low - other.high > 1000 || other.low - one.high > 1000;
  const isClear = (arm: Span, lift: Span): boolean =>
    (areApart(lift, feeder) || arm.high < 620) && (lift.high < 4500 || lift.low > 6500 || arm.high < 920);
  return (
    spans.every(({ isInside }) => isInside) &&
    (areApart(left, right) || leftArm.high < 380 || rightArm.high < 380) &&
    isClear(leftArm, left) &&
    isClear(rightArm, right)
  );
}

export async function guardEvaluation(): Promise<void> {
  const [{ guard }, bus, stream] = [juggler(), new DriveBus(), { random: 1 }];
  const judge = new Judge(guard, 1.2, (drive) => bus.line(drive));
  const reports = judge.axes.map(({ line }) =>
    Object.assign(line.report, { flaw: undefined, isHomed: true, sampledUs: 0 }),
  );
  const values = Float64Array.from(
    Array.from({ length: STATES }, () =>
      guard.axes.flatMap(({ min, max, divisor }) => [
        divisor * (min + (max - min) * nextRandom(stream)),
        divisor * 4000 * (nextRandom(stream) - 0.5),
      ]),
    ).flat(),
  );
  function countSafe(isSafe: () => boolean): number {
    let safe = 0;
    for (let count = 0, at = 0; count < EVALUATIONS; count++, at %= values.length) {
      for (const each of reports) {
        each.position = values[at++] as number;
        each.speed = values[at++] as number;
      }
      if (isSafe()) safe++;
    }
    return safe;
  }
  const [ours, peer] = [(): boolean => judge.isSafeAt(0), (): boolean => isSafeByHand(guard, reports)];
  assert.equal(countSafe(ours), countSafe(peer));
  const nsOf = async (isSafe: () => boolean): Promise<number> =>
    ((await medianMs(() => countSafe(isSafe))) * 1e6) / EVALUATIONS;
  const [oursNs, peerNs] = [await nsOf(ours), await nsOf(peer)];

  const profiler = new v8.GCProfiler();
  profiler.start();
  const beforeBytes = v8.getHeapStatistics().used_heap_size;
  countSafe(ours);
  const grownBytes = v8.getHeapStatistics().used_heap_size - beforeBytes;
  const collections = profiler.stop().statistics.length;
  report(
    "One evaluation of the juggler's rules, with all ten margins",
    `${oursNs.toFixed(0)} ns: ${(oursNs / peerNs).toFixed(1)} times as long as hand-written rules without margins. A million take ${grownBytes} bytes and ${collections} collections`,
    '1 µs, without allocation',
    oursNs <= 1000 && collections === 0 && grownBytes < EVALUATIONS / 10,
  );
}

/** Stands in for a capture tool. Returns a function that sends one bus cycle, stamped with the present time. */
function openTap(pipe: string, reports: readonly DriveReport[]): () => void {
  const descriptor = fs.openSync(pipe, 'r+');
  const writer = new CaptureWriter((piece) => fs.writeSync(descriptor, piece));
  return () => {
    writer.addCycle((performance.timeOrigin + performance.now()) * US_PER_MS, reports, 0);
    writer.flush();
  };
}

/** The peer: a thread that only tells the main thread when a byte has come through a pipe. */
async function bareReactionsMs(pipe: string): Promise<number[]> {
  const descriptor = fs.openSync(pipe, 'r+');
  const reader = `new (require('net').Socket)({ fd: ${descriptor}, writable: false }).on('data', () => require('worker_threads').parentPort.postMessage(0))`;
  const [thread, timesMs] = [new Worker(reader, { eval: true }), [] as number[]];
  await once(thread, 'online');
  while (timesMs.length <= TRIPS) {
    await pause(5);
    const startMs = performance.now();
    fs.writeSync(descriptor, 'x');
    await once(thread, 'message');
    timesMs.push(performance.now() - startMs);
  }
  return timesMs.slice(1);
}

/** In real time: from an unsafe frame entering the listener's pipe to `safeToRun` reaching an ordinary node. */
export async function guardReaction(): Promise<void> {
  const folder = scratchFolder();
  const [pipe, barePipe] = [path.join(folder, 'guard'), path.join(folder, 'bare')];
  execFileSync('mkfifo', [pipe, barePipe]);
  const bareMs = await bareReactionsMs(barePipe);

  const { guard, layouts, periodUs } = juggler();
  const reports = layouts.map(({ node }, index) =>
    Object.assign(new DriveReport({ node }), {
      flaw: undefined,
      isHomed: true,
      sampledUs: 0,
      position: PARKED[index] ?? 0,
      speed: 0,
    }),
  );
  const [red, [arm]] = [await openNodeRed(false, 'fatal'), reports as unknown as [DriveReport]];
  await deployFlows(red, [
    TAB,
    { id: 'cell', type: 'takt-cell', settings: { name: 'bench', periodMs: periodUs / US_PER_MS } },
    block('guard', 'guard', { ...guard, approval: '' }, { cell: 'cell' }),
    block('powerlink', 'listener', { path: pipe, drives: layouts }, { cell: 'cell' }),
    block('operate', 'reset', { signal: 'guard.reset', action: 'pulse' }, { cell: 'cell' }),
    ...watcher('safe', 'guard.safeToRun'),
  ]);
  let [isSafe, trips] = [false, 0];
  red.RED.nodes.getNode('safe').on('input', ({ payload }) => {
    if (isSafe && payload === false) trips++;
    isSafe = payload === true;
  });
  const sendCycle = openTap(pipe, reports);
  setInterval(sendCycle, 1);

  const timesMs: number[] = [];
  while (timesMs.length < TRIPS) {
    red.RED.nodes.getNode('reset').receive({});
    await pause(20 + (timesMs.length % 7));
    if (!isSafe) continue;
    const [tripped, startMs] = [arrival(red, 'safe', false), performance.now()];
    arm.position = 990;
    sendCycle();
    await tripped;
    timesMs.push(performance.now() - startMs);
    arm.position = 0;
    await pause(5);
  }
  const spread = (values: readonly number[]): string =>
    `median ${percentile(values, 0.5).toFixed(1)} ms, p99 ${percentile(values, 0.99).toFixed(1)}, worst ${percentile(values, 1).toFixed(1)}`;
  const allowedMs = guard.inputMs + guard.evaluationMs;
  report(
    `An unsafe frame in a pipe to the guard's message, ${TRIPS} times`,
    `${spread(timesMs)}; a bare thread: ${spread(bareMs)}. ${trips - TRIPS} needless trips`,
    `${allowedMs} ms at worst, as the horizon assumes`,
    percentile(timesMs, 1) <= allowedMs,
  );
}
