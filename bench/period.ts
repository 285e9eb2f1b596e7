import { setTimeout as pause } from 'node:timers/promises';
import { setEnvironmentData } from 'node:worker_threads';
import { deployFlows } from '../cli/node-red';
import { blockChain, TAB } from './chain';
import { PROBE_KEY } from './scan-probe';
import { openNodeRed, percentile, report } from './tools';

const PERIOD_MS = 10;
const RUN_MS = 20_000;
const BURST_MS = 30;
const BURST_INTERVAL_MS = 100;

function p99ErrorMs(timesMs: readonly number[]): number {
  const errorsMs = timesMs.slice(1).map((timeMs, index) => Math.abs(timeMs - (timesMs[index] ?? 0) - PERIOD_MS));
  return percentile(errorsMs, 0.99);
}

export async function periodError(): Promise<void> {
  const scanTimesMs = new Float64Array(new SharedArrayBuffer((8 * 2 * RUN_MS) / PERIOD_MS));
  setEnvironmentData(PROBE_KEY, scanTimesMs.buffer);
  const red = await openNodeRed(false);
  const inject = {
    id: 'inject',
    type: 'inject',
    z: TAB.id,
    x: 0,
    y: 0,
    repeat: PERIOD_MS / 1000,
    props: [],
    wires: [[]],
  };
  await deployFlows(red, [...blockChain(200), inject]);
  const tickTimesMs: number[] = [];
  red.RED.nodes.getNode(inject.id).on('input', () => tickTimesMs.push(performance.now()));

  const bursts = setInterval(() => {
    for (const endMs = performance.now() + BURST_MS; performance.now() < endMs;);
  }, BURST_INTERVAL_MS);
  await pause(RUN_MS);
  clearInterval(bursts);

  const scans = [...scanTimesMs].filter((timeMs) => timeMs > 0);
  const due = Math.floor(((scans.at(-1) ?? 0) - (scans[0] ?? 0)) / PERIOD_MS);
  const lost = Math.max(0, due - scans.length);
  const [oursMs, peerMs] = [p99ErrorMs(scans), p99ErrorMs(tickTimesMs)];
  const measured = `p99 ${oursMs.toFixed(2)} ms against the inject node's ${peerMs.toFixed(1)} ms: 1/${(peerMs / oursMs).toFixed(0)}. ${lost} of ${due} scans lost; inject made ${tickTimesMs.length} of ${RUN_MS / PERIOD_MS} ticks`;
  report(
    'Period error at 10 ms, with 30 ms bursts on the main thread',
    measured,
    '1/5, and no scan lost',
    scans.length > 0 && oursMs <= peerMs / 5 && lost === 0,
  );
}
