import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { embed, type Embedded } from '../cli/node-red';
import { TAB } from './chain';

const scratch: string[] = [];
process.on('exit', () => scratch.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** It goes when the benchmark ends. */
export function scratchFolder(): string {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'taktline-bench-'));
  scratch.push(folder);
  return folder;
}

export function openNodeRed(virtualTime: boolean, level = 'error'): Promise<Embedded> {
  const userDir = scratchFolder();
  fs.writeFileSync(path.join(userDir, 'package.json'), '{}');
  const settings = { userDir, readOnly: true, disableEditor: true, logging: { console: { level } } };
  return embed(http.createServer(), settings, { virtualTime, retain: false });
}

/** A block on the tab `TAB`. */
export function block(type: string, id: string, settings: object, more: object = {}): object {
  return { id, type: `takt-${type}`, z: TAB.id, x: 0, y: 0, key: id, settings, wires: [], ...more };
}

/** A stand-in for an ordinary node, and the block that sends it a signal. */
export function watcher(id: string, signal: string): object[] {
  return [
    block('signal-in', `${id} source`, { signal }, { cell: 'cell', wires: [[id]] }),
    { id, type: 'debug', z: TAB.id, x: 0, y: 0, active: false, wires: [] },
  ];
}

export function arrival({ RED }: Embedded, id: string, wanted: boolean): Promise<void> {
  const node = RED.nodes.getNode(id);
  return new Promise((resolve) => {
    const listener = ({ payload }: { payload?: unknown }): void => {
      if (payload !== wanted) return;
      node.removeListener('input', listener);
      resolve();
    };
    node.on('input', listener);
  });
}

export async function freePort(): Promise<number> {
  const probe = net.createServer();
  await once(probe.listen(0, '127.0.0.1'), 'listening');
  const { port } = probe.address() as net.AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** Undefined for a reply that is no JSON. */
export async function postJson<Result>(
  url: string,
  body: object,
  headers: Record<string, string> = {},
): Promise<Result> {
  const response = await fetch(url, {
    method: 'POST',
    headers: { ...headers, 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`${url}: ${await response.text()}`);
  return (await response.json().catch(() => undefined)) as Result;
}

/** Someone else's file, which is no part of the project. Without it, it says how to get the figure. */
export function sampleText(name: string): string | undefined {
  const file = path.join(process.env.TAKTLINE_TEST_DATA ?? '', name);
  if (process.env.TAKTLINE_TEST_DATA && fs.existsSync(file)) return fs.readFileSync(file, 'utf8');
  console.log(`\nNot measured: set TAKTLINE_TEST_DATA to the folder that holds ${name}.`);
  return undefined;
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((first, second) => first - second)[Math.floor(share * (values.length - 1))] ?? NaN;
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

/** The median of five runs, after one to warm up. */
export async function medianMs(run: () => unknown): Promise<number> {
  const timesMs: number[] = [];
  for (let round = 0; round < 6; round++) {
    const startMs = performance.now();
    await run();
    timesMs.push(performance.now() - startMs);
  }
  return median(timesMs.slice(1));
}

export function report(what: string, measured: string, target: string, isMet: boolean): void {
  console.log(`\n${what}\n  ${measured}\n  target: ${target}: ${isMet ? 'met' : 'MISSED'}`);
}
