// Looks into a running engine, for pages and the editor.
import { alarmBoard, type AlarmList, type AlarmRequest } from '../../core/alarm-board';
import type { BlockStatus } from '../../core/block';
import type { Engine } from '../../core/engine';
import { portNames } from '../../core/pins';
import type { BlockSpec } from '../../core/program';
import type { BlockReading, Health, PinReading } from '../../core/readings';
import { append, own } from '../../core/records';
import type { NodeReference, Signal, SignalInfo } from '../../core/signals';
import { restValue, type Slot, type Value } from '../../core/values';

function signalsRead({ inputs }: BlockSpec): string[] {
  return Object.values(inputs).flatMap((source) => (source.from === 'signal' ? source.signal : []));
}

function plainValue(slot: Readonly<Slot> | undefined): Value | null {
  const value = slot?.value;
  return typeof value === 'boolean' || typeof value === 'number' || typeof value === 'string' ? value : null;
}

export function listSignals({ signals, program }: Engine): SignalInfo[] {
  const readers = new Map<Signal | undefined, NodeReference[]>();
  for (const spec of program.blocks) {
    const read = new Set(signalsRead(spec).map((name) => signals.find(name)));
    for (const signal of read) append(readers, signal, { id: spec.id, label: spec.label });
  }
  return signals.all().map((signal) => {
    const { name, type, role, writer, declaration } = signal;
    const { address = '', retain = false, initial = restValue(type) } = declaration ?? {};
    return { name, type, address, role, retain, initial, writer, readers: readers.get(signal) ?? [] };
  });
}

/** Those of these blocks that run in this cell. */
export function readBlocks(engine: Engine, ids: readonly string[]): [string, BlockReading][] {
  const isForced = (name: string): boolean => engine.signals.find(name)?.forced ?? false;
  const hasForces = engine.signals.all().some(({ forced }) => forced);
  return ids.flatMap((id): [string, BlockReading][] => {
    const running = engine.find(id);
    if (!running) return [];
    const { spec, block, outputs, outputSlots } = running;
    const slots = portNames(outputs).map((name) => outputSlots[name]);
    const values = slots.map((slot) => plainValue(slot));
    const badPorts = slots.flatMap((slot, port) => (slot?.good ? [] : port));
    const forced = hasForces && [...signalsRead(spec), ...Object.values(spec.writes)].some(isForced);
    return [
      [
        id,
        {
          outputs: values,
          progress: block.progress?.(),
          ...(badPorts.length > 0 && { badPorts }),
          ...(forced && { forced }),
        },
      ],
    ];
  });
}

export function readPins(engine: Engine, id: string): PinReading[] | undefined {
  const running = engine.find(id);
  if (!running) return undefined;
  const { spec, inputSlots, outputSlots } = running;
  return [
    ...Object.entries(inputSlots).map(([name, slot]) => {
      const source = own(spec.inputs, name);
      const signal = source?.from === 'signal' ? source.signal : undefined;
      return {
        name: source?.invert ? `${name} (not)` : name,
        isInput: true,
        value: plainValue(slot),
        isBad: !slot.good,
        signal,
      };
    }),
    ...Object.entries(outputSlots).map(([name, slot]) => ({
      name,
      isInput: false,
      value: plainValue(slot),
      isBad: !slot.good,
      signal: own(spec.writes, name),
    })),
  ];
}

export function healthOf(engine: Engine, links: readonly BlockStatus[], refusal: string | undefined): Health {
  const list = engine.ask(alarmBoard.name, { action: 'list', historyLength: 0 } satisfies AlarmRequest);
  const active = (list as AlarmList | undefined)?.active ?? [];
  return {
    worstAlarm: active.find(({ severity }) => severity === 'fault') ?? active[0],
    alarms: active.length,
    links: links.length,
    linkFault: links.find(({ tone }) => tone === 'fault')?.text,
    forced: engine.signals.all().flatMap(({ name, forced }) => (forced ? name : [])),
    idleBlocks: engine.haltAlarm
      ? 0
      : engine.program.blocks.filter(({ id, isOffSide }) => !isOffSide && !engine.find(id)).length,
    side: engine.program.side,
    refusal,
    halt: engine.haltAlarm,
  };
}
