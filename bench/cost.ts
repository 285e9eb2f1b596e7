// What the whole lab costs, and what the pack costs a Node-RED that does not use it.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { PACKAGE_ROOT } from '../nodes/host/folders';
import { COMMAND_ROUTE, VIEW_ROUTE, type OnlineView } from '../nodes/host/online/protocol';
import { freePort, median, postJson, report, scratchFolder } from './tools';
import type { Usage } from './usage-probe';

const STARTS = 5;
const UNUSED_STARTS = 15;
const WARM_UP_S = 20;
const MEASURED_S = 20;
/** By cell: the signals that set it to work, and one that shows that it does. */
const WORK: Record<string, { starts: string[]; progress: string }> = {
  line: { starts: ['line.start'], progress: 'plant.fed' },
  manipulator: { starts: ['arm.start'], progress: 'plant.ballsDelivered' },
  robot: { starts: ['robot.enable', 'dataset.start'], progress: 'camera.count' },
  energy: { starts: ['shift.run'], progress: 'energy.power' },
  juggler: { starts: ['juggler.start'], progress: 'plant.catches' },
  cnc: { starts: ['cnc.start'], progress: 'table.cutLength' },
};

type StartCost = Usage & { readyMs: number };

interface Started {
  url: string;
  readyMs: number;
  usage(): Promise<Usage>;
  stop(): Promise<unknown>;
}

async function start(script: string, parameters: readonly string[], readyText: string): Promise<Started> {
  const port = String(await freePort());
  const startMs = performance.now();
  const child = fork(script, [...parameters, '--port', port], {
    execArgv: ['--require', require.resolve('./usage-probe')],
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  await new Promise((resolve, reject) => {
    child.stdout?.on('data', (chunk: Buffer) => chunk.includes(readyText) && resolve(undefined));
    child.on('exit', () => reject(new Error(`${script} has ended.`)));
  });
  return {
    url: `http://127.0.0.1:${port}`,
    readyMs: performance.now() - startMs,
    async usage() {
      child.send('usage');
      return (await once(child, 'message'))[0] as Usage;
    },
    stop() {
      child.kill();
      return once(child, 'exit');
    },
  };
}

function startLab(dataDir: string): Promise<Started> {
  const parameters = ['start', '--data', dataDir, '--port-offset', '2000'];
  return start(path.join(PACKAGE_ROOT, 'dist/cli/main.js'), parameters, 'is ready');
}

/** With an empty flow, and Dashboard 2, which it finds beside itself. */
function startNodeRed(nodesDir: readonly string[]): Promise<Started> {
  const userDir = scratchFolder();
  const settings = { uiHost: '127.0.0.1', flowFile: 'flows.json', credentialSecret: false, nodesDir };
  const file = path.join(userDir, 'settings.js');
  fs.writeFileSync(file, `module.exports = ${JSON.stringify({ ...settings, telemetry: { enabled: false } })};`);
  return start(require.resolve('node-red/red.js'), ['--userDir', userDir], 'Started flows');
}

async function startAndStop(starting: Promise<Started>): Promise<StartCost> {
  const started = await starting;
  const usage = await started.usage();
  await started.stop();
  return { ...usage, readyMs: started.readyMs };
}

export async function labStart(): Promise<void> {
  const runs: number[][] = [];
  for (let run = 0; run < STARTS; run++) {
    const dataDir = scratchFolder();
    const first = await startAndStop(startLab(dataDir));
    const later = await startAndStop(startLab(dataDir));
    runs.push([first, later, await startAndStop(startNodeRed([]))].map(({ readyMs }) => readyMs / 1000));
  }
  const [firstS = NaN, laterS = NaN, bareS = NaN] = [0, 1, 2].map((kind) =>
    median(runs.map((run) => run[kind] ?? NaN)),
  );
  const times = (seconds: number): string => `${seconds.toFixed(1)} s, ${(seconds / bareS).toFixed(1)} times`;
  const measured = `an empty Node-RED ${bareS.toFixed(1)} s; the first start, which makes keys, ${times(firstS)}; a later one ${times(laterS)}`;
  report('The whole lab, until it is ready', measured, '6 s', Math.max(firstS, laterS) <= 6);
}

/** The share of a core, and the most memory, once it has warmed up. */
async function load(lab: Started): Promise<{ cores: number; residentMb: number }> {
  await pause(WARM_UP_S * 1000);
  const first = await lab.usage();
  let [last, { residentMb }] = [first, first];
  for (let second = 0; second < MEASURED_S; second++) {
    await pause(1000);
    last = await lab.usage();
    residentMb = Math.max(residentMb, last.residentMb);
  }
  return { cores: (last.processorMs - first.processorMs) / (last.atMs - first.atMs), residentMb };
}

export async function labLoad(): Promise<void> {
  const bare = await startAndStop(startNodeRed([]));
  const lab = await startLab(scratchFolder());
  const progress = (): Promise<unknown[]> =>
    Promise.all(
      Object.entries(WORK).map(async ([name, work]) => {
        const query = { cell: { name, signals: [work.progress] } };
        const { result } = await postJson<{ result: OnlineView }>(`${lab.url}/${VIEW_ROUTE}`, query);
        return result.cell?.signals[0]?.value;
      }),
    );
  const atRest = await load(lab);
  const before = await progress();
  for (const [cell, { starts }] of Object.entries(WORK)) {
    for (const signal of starts) {
      await postJson(`${lab.url}/${COMMAND_ROUTE}`, { cell, action: 'force', signal, value: true });
      await pause(1000);
    }
  }
  const atWork = await load(lab);
  const after = await progress();
  await lab.stop();

  Object.keys(WORK).forEach((name, index) => assert.notEqual(after[index], before[index], `${name} did not work`));
  const shown = ({ cores, residentMb }: typeof atRest): string =>
    `${cores.toFixed(2)} of a core and ${residentMb.toFixed(0)} MB, ${(residentMb / bare.residentMb).toFixed(1)} times an empty Node-RED's`;
  const isMet = [atRest, atWork].every(({ cores, residentMb }) => cores <= 0.5 && residentMb <= 450);
  report('The whole lab', `at rest ${shown(atRest)}; all at work ${shown(atWork)}`, '450 MB, half a core', isMet);
}

export async function unusedPack(): Promise<void> {
  const pairs: [StartCost, StartCost][] = [];
  for (let run = 0; run < UNUSED_STARTS; run++)
    pairs.push([await startAndStop(startNodeRed([])), await startAndStop(startNodeRed([PACKAGE_ROOT]))]);
  const check = await startNodeRed([PACKAGE_ROOT]);
  const nodes = await (await fetch(`${check.url}/nodes`, { headers: { accept: 'application/json' } })).text();
  await check.stop();
  assert.match(nodes, /takt-timer/);

  const added = (key: 'readyMs' | 'residentMb'): number => median(pairs.map(([bare, ours]) => ours[key] - bare[key]));
  const shown = (key: 'readyMs' | 'residentMb', unit: string): string =>
    `${added(key).toFixed(0)} ${unit} to ${median(pairs.map(([bare]) => bare[key])).toFixed(0)} ${unit}`;
  const measured = `it adds ${shown('readyMs', 'ms')}, and ${shown('residentMb', 'MB')}`;
  const isMet = added('readyMs') <= 150 && added('residentMb') <= 15;
  report(`The pack, installed but unused, in ${UNUSED_STARTS} pairs of starts`, measured, '150 ms and 15 MB', isMet);
}
