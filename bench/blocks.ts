import assert from 'node:assert/strict';
import { once } from 'node:events';
import { deployFlows, type Embedded } from '../cli/node-red';
import type { Engine } from '../nodes/core/engine';
import { InlineRunner } from '../nodes/host/cell/runner';
import { blockChain, changeChain, functionChain } from './chain';
import { medianMs, openNodeRed, percentile, report } from './tools';

const HALF_PERIOD_SCANS = 50;
const inputAt = (scan: number): boolean => Math.floor(scan / HALF_PERIOD_SCANS) % 2 === 1;

async function engineOf(red: Embedded, blocks: number): Promise<Engine> {
  await deployFlows(red, []);
  await deployFlows(red, blockChain(blocks));
  const runner = red.host.cell('').runner;
  assert.ok(runner instanceof InlineRunner);
  const { engine } = await runner.opened;
  assert.equal(engine.running.length, blocks);
  return engine;
}

function scan(engine: Engine, scans: number): void {
  for (let done = 0; done < scans; done++) {
    if (engine.clock.scan % HALF_PERIOD_SCANS === 0)
      engine.write('input', inputAt(engine.clock.scan), { via: 'bench' });
    engine.scan();
  }
}

export async function versusFunctionNodes(): Promise<void> {
  const [blocks, peerScans, ourScans] = [200, 200, 100_000];
  const red = await openNodeRed(true);
  await deployFlows(red, functionChain(blocks));
  tapEnd(red, `n${blocks}`);
  const peerOutputs: unknown[] = [];
  const peerMs = await medianMs(async () => {
    for (let done = 0; done < peerScans; done++) {
      const arrived = once(red.RED.nodes.getNode(`n${blocks}`), 'bench') as Promise<[unknown]>;
      red.RED.nodes.getNode('n0').receive({ payload: inputAt(peerOutputs.length) });
      peerOutputs.push((await arrived)[0]);
    }
  });

  const engine = await engineOf(red, blocks);
  const ourOutputs = peerOutputs.map(() => {
    scan(engine, 1);
    return engine.signals.get('output').slot.value;
  });
  assert.deepEqual(ourOutputs, peerOutputs, 'the two chains must do the same');
  assert.ok(ourOutputs.includes(true) && ourOutputs.includes(false));

  const [ours, peer] = [
    (ourScans * 1000) / (await medianMs(() => scan(engine, ourScans))),
    (peerScans * 1000) / peerMs,
  ];
  const measured = `${ours.toFixed(0)} scans/s against ${peer.toFixed(0)} in function nodes: ${(ours / peer).toFixed(0)} times`;
  report('200 mixed blocks', measured, '300 times', ours / peer >= 300);
}

/** Node-RED handles `input` listeners itself, so `once` needs an event of its own. */
function tapEnd({ RED }: Embedded, id: string): void {
  const end = RED.nodes.getNode(id);
  end.on('input', ({ payload }: { payload: unknown }) => end.emit('bench', payload));
}

export async function scanCost(): Promise<void> {
  const red = await openNodeRed(true);
  const costsNs = new Map<number, number>();
  for (const blocks of [1000, 2500, 5000, 10_000]) {
    const [engine, scans] = [await engineOf(red, blocks), 10_000_000 / blocks];
    costsNs.set(blocks, ((await medianMs(() => scan(engine, scans))) * 1e6) / (scans * blocks));
  }
  const [small = NaN, large = NaN] = [costsNs.get(1000), costsNs.get(10_000)];
  const each = [...costsNs].map(([blocks, ns]) => `${ns.toFixed(0)} ns at ${blocks}`).join(', ');
  report('A scan of 10,000 blocks', `${(large / 100).toFixed(2)} ms`, '1 ms', large <= 100);
  report('Cost per block', each, 'linear, taken as within twice from 1,000 to 10,000', large <= 2 * small);
}

/** A cell tracks quality from its first bad value on, and a linked one always. */
export async function qualityCost(): Promise<void> {
  const red = await openNodeRed(true);
  const ratios: number[] = [];
  const measured: string[] = [];
  for (const blocks of [200, 10_000]) {
    const engine = await engineOf(red, blocks);
    const scans = 2_000_000 / blocks;
    const costNs = async (run: () => void): Promise<number> => ((await medianMs(run)) * 1e6) / (scans * blocks);
    const plainNs = await costNs(() => scan(engine, scans));
    engine.lapse('input');
    const badNs = await costNs(() => {
      for (let done = 0; done < scans; done++) engine.scan();
    });
    assert.equal(engine.signals.get('output').slot.good, false);
    const trackedNs = await costNs(() => scan(engine, scans));
    ratios.push(trackedNs / plainNs);
    measured.push(
      `${blocks} blocks: ${plainNs.toFixed(0)} ns a block, ${trackedNs.toFixed(0)} with quality tracked, ${badNs.toFixed(0)} with all values bad`,
    );
  }
  report('What quality costs', measured.join('; '), 'good values: 1.5 times at most', Math.max(...ratios) <= 1.5);
}

export async function deployTime(): Promise<void> {
  const red = await openNodeRed(false);
  const [blocks, changes] = [blockChain(10_000), changeChain(10_000)];
  const peerMs = await medianMs(() => deployFlows(red, changes));
  const startMs = performance.now();
  await deployFlows(red, blocks);
  const firstMs = performance.now() - startMs;
  let startedMs = 0;
  red.RED.events.prependListener('flows:started', () => (startedMs = performance.now()));
  const ownMs: number[] = [];
  const onlineMs = await medianMs(() => deployFlows(red, blocks).then(() => ownMs.push(performance.now() - startedMs)));
  assert.ok([...red.host.blockNodes.values()].every(({ error }) => !error));
  const measured = `${firstMs.toFixed(0)} ms at first, ${onlineMs.toFixed(0)} ms online: ${(onlineMs / peerMs).toFixed(1)} times the ${peerMs.toFixed(0)} ms of as many change nodes. Compiling takes ${percentile(ownMs, 0.5).toFixed(0)} ms of that, and Node-RED the rest`;
  report('A full deploy of 10,000 blocks', measured, '2 s', Math.max(firstMs, onlineMs) <= 2000);
}
