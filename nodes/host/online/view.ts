import { InputError } from '../../core/errors';
import { append, isRecord } from '../../core/records';
import { findSignal, type SignalInfo } from '../../core/signals';
import { parseText } from '../../core/values';
import type { Cell } from '../cell/cell';
import type { Host } from '../host';
import {
  MAX_BLOCKS_SHOWN,
  MAX_SIGNALS_SHOWN,
  MAX_TRACES,
  type CellState,
  type CellView,
  type OnlineView,
} from './protocol';

type Query = Readonly<Record<string, unknown>>;

function listOf(raw: unknown, most: number): unknown[] {
  if (raw === undefined || (Array.isArray(raw) && raw.length <= most)) return (raw ?? []) as unknown[];
  throw new InputError(`Ask for a list of up to ${most}. Reload the editor.`);
}

export async function onlineView(host: Host, query: Query, mayCommand: boolean): Promise<OnlineView> {
  const idsByCell = new Map<Cell, string[]>();
  for (const id of listOf(query.blocks, MAX_BLOCKS_SHOWN).map(parseText)) {
    const block = host.blockNodes.get(id);
    const cell = block && host.findCell(block.read.saved.cell);
    if (cell && !cell.dead) append(idsByCell, cell, id);
  }
  const running = [...host.cells.values()].filter(({ dead }) => !dead);
  const asked = isRecord(query.cell) ? query.cell : undefined;
  const chosen = running.find(({ name }) => name === asked?.name) ?? running[0];
  const [cell, ...blocks] = await Promise.all([
    asked && chosen && cellView(host, chosen, asked),
    ...[...idsByCell].map(([each, ids]) => each.reads.call('blocks', ids)),
  ]);
  return { blocks: blocks.flat(), cells: running.map(({ name }) => name), cell, mayCommand };
}

export async function cellStates(host: Host): Promise<CellState[]> {
  const running = [...host.cells.values()].filter(({ dead }) => !dead);
  return Promise.all(
    running.map(async ({ name, reads }) => {
      const { side, forced, refusal, halt } = await reads.call('health');
      return { name, side, forced, refusal, halt };
    }),
  );
}

async function cellView(host: Host, cell: Cell, query: Query): Promise<CellView> {
  const { name, revision, reads } = cell;
  const wanted = listOf(query.traces, MAX_TRACES).filter(isRecord);
  const traces = wanted.map(({ signal, run, afterUs }) => ({
    signal: parseText(signal),
    run: parseText(run),
    afterUs: Number(afterUs),
  }));
  const [directory, signals, { forced }, time, scope, pins, recording] = await Promise.all([
    query.revision === revision ? undefined : directoryWithWidgets(host, cell),
    reads.call('signals', listOf(query.signals, MAX_SIGNALS_SHOWN).map(parseText)),
    reads.call('health'),
    reads.call('time'),
    reads.call('scope', traces),
    reads.call('pins', parseText(query.pinsOf ?? '')),
    reads.call('recording'),
  ]);
  return { name, revision, directory, signals, forced, time, scope, pins, recording };
}

async function directoryWithWidgets(host: Host, cell: Cell): Promise<SignalInfo[]> {
  const directory = structuredClone(await cell.directory());
  for (const [id, { saved, uses, label, definition }] of host.widgetNodes) {
    const signals = host.findCell(saved.cell) === cell ? uses.map(({ name }) => findSignal(directory, name)) : [];
    for (const signal of new Set(signals)) signal?.readers.push({ id, label: `${label} (${definition.title})` });
  }
  return directory;
}
