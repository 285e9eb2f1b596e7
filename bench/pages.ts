import assert from 'node:assert/strict';
import { once } from 'node:events';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { io } from 'socket.io-client';
import WebSocket from 'ws';
import { readFlow } from '../cli/files';
import { HEADER_PREFIX } from '../nodes/hmi/header';
import { VIEWS_EVENT, type PageReply } from '../nodes/hmi/protocol';
import { PACKAGE_ROOT } from '../nodes/host/folders';
import type { SavedWidget } from '../nodes/host/pages/widget-node';
import { COMMAND_ROUTE, VIEW_ROUTE, type OnlineView } from '../nodes/host/online/protocol';
import { blockChain, TAB } from './chain';
import { openLab, type Lab } from './lab';
import { block, percentile, report } from './tools';

const CHANGES = 300;
const VIEWERS = 30;
const LOAD_S = 30;

const line: SavedWidget[] = readFlow(path.join(PACKAGE_ROOT, 'flows/line.json'));
const ordinary = (type: string, id: string, more: object): object => ({
  id,
  type,
  z: TAB.id,
  x: 100,
  y: 20,
  wires: [],
  ...more,
});
const p95 = (values: readonly number[]): number => percentile(values, 0.95);

/** From the request that changes a signal until the browser's document shows it. The peer is a stock text widget. */
export async function pageLatency(): Promise<void> {
  const [page, group] = ['ui-page', 'ui-group'].map((wanted) => line.find(({ type }) => type === wanted));
  const lab = await openLab([
    TAB,
    { ...page, id: 'bench-page', path: '/bench' },
    { ...group, id: 'bench-group', page: 'bench-page' },
    block('signal-in', 'in', { signal: 'value', valueType: 'number' }, { wires: [['stock']] }),
    block('setpoint', 'setpoint', { signal: 'value' }, { group: 'bench-group' }),
    block('readout', 'ours', { signal: 'value' }, { group: 'bench-group' }),
    ordinary('ui-text', 'stock', { group: 'bench-group', value: 'payload', valueType: 'msg' }),
  ]);
  const browser = await lab.openPage('/dashboard/bench');
  await browser.locator('.takt-value').waitFor();
  await browser.evaluate(`window.seen = ['.takt-value strong', '.nrdb-ui-text-value'].map((selector) => {
    const times = {};
    new MutationObserver(() => (times[document.querySelector(selector)?.textContent] ??= Date.now()))
      .observe(document.body, { subtree: true, childList: true, characterData: true });
    return times;
  })`);
  const sentAtMs: number[] = [];
  for (let value = 1; value <= CHANGES; value++) {
    sentAtMs[value] = Date.now();
    await lab.post(`/${COMMAND_ROUTE}`, { cell: 'default', action: 'force', signal: 'value', value });
    // Uneven, so that changes fall on every phase of the page's polling.
    await pause(120 + ((value * 37) % 50));
  }
  const seen = await browser.evaluate<Record<number, number>[]>('window.seen');
  await lab.close();
  const [oursMs = NaN, stockMs = NaN] = seen.map((times) =>
    p95(sentAtMs.flatMap((atMs, value) => (times[value] ?? Infinity) - atMs)),
  );
  const measured = `p95 ${oursMs} ms; a stock text widget ${stockMs} ms: ${(oursMs / stockMs).toFixed(1)} times as long`;
  report(`A signal's change on the page, ${CHANGES} times`, measured, '100 ms at p95', oursMs <= 100);
}

/** Asks what the line's page asks, as often as it does. Resolves to the time that each reply took. */
async function viewer({ url, headers }: Lab, stop: AbortSignal): Promise<number[]> {
  const socket = io(url, { path: '/dashboard/socket.io', extraHeaders: headers, forceNew: true });
  const widgets = [
    ...line.filter(({ group }) => group),
    { id: HEADER_PREFIX + String(line.find(({ type }) => type === 'ui-page')?.id), type: 'header' },
  ];
  const queries = new Map<string, object>();
  const repliesMs: number[] = [];
  await socket.emitWithAck(VIEWS_EVENT, []);
  for (let round = 0; !stop.aborted; round++) {
    const due = widgets.filter(({ type }) => round % 5 === 0 || !/header|trend|alarm/.test(type));
    const startMs = performance.now();
    const reply = (await socket.emitWithAck(
      VIEWS_EVENT,
      due.map(({ id }) => [id, queries.get(id)]),
    )) as PageReply;
    assert.ok('replies' in reply);
    reply.replies.forEach((each, index) => {
      assert.ok('result' in each);
      const { run, end } = each.result.view as { run?: string; end?: number };
      queries.set(due[index]?.id ?? '', { revision: each.result.revision, run, after: end });
    });
    repliesMs.push(performance.now() - startMs);
    await pause(Math.max(0, startMs + 50 - performance.now()));
  }
  socket.close();
  return repliesMs;
}

/** The time from a click on an inject node until its debug message reaches an editor's web socket. */
async function debugDelaysMs(lab: Lab, seconds: number): Promise<number[]> {
  const comms = new WebSocket(`${lab.url}/comms`, { headers: lab.headers });
  await once(comms, 'open');
  comms.on('message', (data: Buffer) => data.includes('"topic":"debug"') && comms.emit('debug'));
  const delaysMs: number[] = [];
  for (const endMs = performance.now() + seconds * 1000; performance.now() < endMs; await pause(130)) {
    const startMs = performance.now();
    await Promise.all([once(comms, 'debug'), lab.post('/inject/ping', {})]);
    delaysMs.push(performance.now() - startMs);
  }
  comms.close();
  return delaysMs;
}

/** The viewers are sockets without browsers, since thirty 3D views do not fit this computer. The editor is real. */
export async function crowdedLab(): Promise<void> {
  const chain = blockChain(1000).map((node, index) =>
    node.z ? { ...node, x: 100 + (index % 25) * 180, y: 80 + Math.floor(index / 25) * 60 } : node,
  );
  const lab = await openLab([
    ...chain,
    ordinary('inject', 'tick', { props: [], repeat: '0.2', wires: [['toggle']] }),
    block('operate', 'toggle', { signal: 'input', action: 'toggle' }),
    ordinary('inject', 'ping', { props: [], wires: [['debug']] }),
    ordinary('debug', 'debug', { active: true, tosidebar: true }),
  ]);
  const cellOf = async (name: string): Promise<NonNullable<OnlineView['cell']>> => {
    const { cell } = (
      await lab.post<{ result: OnlineView }>(`/${VIEW_ROUTE}`, { cell: { name, signals: ['plant.fed'] } })
    ).result;
    assert.equal(cell?.name, name);
    return cell;
  };
  await lab.post(`/${COMMAND_ROUTE}`, { cell: 'line', action: 'force', signal: 'line.start', value: true });
  const quietMs = p95(await debugDelaysMs(lab, 10));

  const editor = await lab.openPage(`/#flow/${TAB.id}`);
  await editor.getByRole('button', { name: 'Signals' }).click({ timeout: 120_000 });
  await editor.locator('[data-takt-true]').first().waitFor({ state: 'attached' });
  let refreshes = 0;
  editor.on('response', (response) => (refreshes += Number(response.url().endsWith(VIEW_ROUTE))));
  const stop = new AbortController();
  const viewers = Array.from({ length: VIEWERS }, () => viewer(lab, stop.signal));
  const delaysMs = await debugDelaysMs(lab, LOAD_S);
  stop.abort();
  const refreshesPerS = refreshes / LOAD_S;
  const repliesMs = (await Promise.all(viewers)).flat();
  const cells = await Promise.all(['line', 'default'].map(cellOf));
  await lab.close();

  assert.ok(Number(cells[0]?.signals[0]?.value) > 3, 'the line ran');
  const lost = cells.reduce((sum, { time }) => sum + time.lostScans, 0);
  const [loadedMs, lastMs] = [p95(delaysMs), p95(delaysMs.slice(-delaysMs.length / 4))];
  const measured = [
    `${lost} scans lost; each viewer got ${(repliesMs.length / VIEWERS / LOAD_S).toFixed(1)} replies a second, within ${p95(repliesMs).toFixed(0)} ms at p95; the online view ${refreshesPerS.toFixed(1)} a second`,
    `a debug message at p95: ${loadedMs.toFixed(0)} ms (${lastMs.toFixed(0)} ms in the last quarter); without the load ${quietMs.toFixed(0)} ms: ${(loadedMs / quietMs).toFixed(1)} times as long`,
  ];
  const what = `${VIEWERS} viewers on the line, and the online view on 1,000 blocks, for ${LOAD_S} s`;
  report(
    what,
    measured.join('\n  '),
    'no scan lost, and debug messages under twice as long',
    lost === 0 && Math.max(loadedMs, lastMs) < 2 * quietMs,
  );
}
