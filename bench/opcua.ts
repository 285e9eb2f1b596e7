import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as pause } from 'node:timers/promises';
import { deployFlows } from '../cli/node-red';
import { TAB } from './chain';
import { block, freePort, openNodeRed, report } from './tools';

const SIGNALS = 5000;
const SUBSCRIBED = 1000;
const RUN_MS = 20_000;
const MAX_STALL_MS = 50;

/** Every signal changes in every scan. A second cell subscribes to some, and so shows how old the served values are. */
export async function opcuaLoad(): Promise<void> {
  const port = await freePort();
  const names = Array.from({ length: SIGNALS }, (_, index) => `s${index}`);
  const counters = names.map((signal) => {
    const pins = { a: { from: 'signal', signal }, b: { from: 'constant', value: 1 } };
    return block('arithmetic', signal, { operation: 'ADD' }, { pins, writes: { out: signal } });
  });
  const points = names
    .slice(0, SUBSCRIBED)
    .map((signal) => ({ signal, nodeId: `ns=1;s=default/${signal}`, type: 'number' }));
  const red = await openNodeRed(false);
  await deployFlows(red, [
    TAB,
    ...counters,
    block('opcua-server', 'server', { port }),
    { id: 'viewer', type: 'takt-cell', settings: { name: 'viewer' } },
    block('opcua-client', 'client', { endpoint: `opc.tcp://127.0.0.1:${port}`, points }, { cell: 'viewer' }),
  ]);
  const [served, viewer] = ['default', 'viewer'].map((name) => red.host.cells.get(name)?.runner);
  if (!served || !viewer) throw new Error('the cells do not run');

  // From the end of the deploy, so the server's start counts.
  const delay = monitorEventLoopDelay({ resolution: 1 });
  const startMs = performance.now();
  delay.enable();
  await red.host.opened();
  const listensAfterMs = performance.now() - startMs;
  await pause(RUN_MS);
  const [[actual], [seen], time] = await Promise.all([
    served.call('signals', ['s0']),
    viewer.call('signals', ['s0']),
    served.call('time'),
  ]);
  const stallMs = delay.max / 1e6;
  const ageMs = (Number(actual?.value) - Number(seen?.value)) * time.periodMs;
  const measured = `${time.lostScans} of ${time.scans} scans lost, ${time.overruns} late; the editor's longest stall ${stallMs.toFixed(0)} ms. It listened after ${(listensAfterMs / 1000).toFixed(1)} s; a client of ${SUBSCRIBED} of them was ${ageMs} ms behind`;
  const isMet = time.lostScans === 0 && stallMs < MAX_STALL_MS && seen?.quality === 'good';
  report(
    `OPC UA server with ${SIGNALS} signals that change in every scan`,
    measured,
    `none lost, no stall of ${MAX_STALL_MS} ms`,
    isMet,
  );
}
