// One group of a simulated Unipi: its registers and coils by local address, its debounce, counters and watchdog.
import { decode, encode } from '../modbus/codec';
import type { Location } from '../modbus/location';
import { inputCount, outputCount, type Group } from './models';
import { COIL, CONFIG_START, DEBOUNCE_UNITS_PER_MS, layoutOf, pointCountsOf, REGISTER } from './registers';
import { WATCHDOG_ON, WATCHDOG_TRIPPED, type Layout } from './registers';

const FIRMWARE = 0x061c;
const FACTORY_WATCHDOG_MS = 2500;
const FACTORY_DEBOUNCE = 50;
const REFERENCE = 12_000;
/** Volts and milliamperes per raw count, with both reference registers equal. */
const PER_COUNT = [(3 * 3.3) / 4096, (10 * 3.3) / 4096] as const;
const FLOAT: Location = { area: 'holding', address: 0, type: 'float32', order: 'CDAB', scale: 1, offset: 0 };

/** What the coil "store" saves, and a restart brings back. */
interface Setup {
  /** Registers that only hold what was written, by address. */
  plain: Record<number, number>;
  outputs: number;
  leds: number;
  analogOutput: number;
  watchdogOn: boolean;
}

export interface BoardState {
  live: Setup;
  stored: Setup;
  /** Bitmaps: the terminals, and what the firmware makes of them. */
  terminals: number;
  inputs: number;
  steadyMs: number[];
  counters: number[];
  analogInput: number;
  /** Since the last access to its I/O. Negative until the first, which arms the watchdog. */
  idleMs: number;
  tripped: boolean;
}

export function freshBoard(): BoardState {
  const setup = (): Setup => ({ plain: {}, outputs: 0, leds: 0, analogOutput: 0, watchdogOn: false });
  const sensed = { terminals: 0, inputs: 0, steadyMs: [], counters: [], analogInput: 0 };
  return { live: setup(), stored: setup(), ...sensed, idleMs: -1, tripped: false };
}

export function bitOf(bitmap: number, index: number): number {
  return (bitmap >> index) & 1;
}

function withBit(bitmap: number, index: number, value: number): number {
  return value ? bitmap | (1 << index) : bitmap & ~(1 << index);
}

/** A register or coil. Without `set` it is read-only. */
export interface Place {
  get: () => number;
  set?: (value: number) => void;
}

export class Board {
  readonly registers = new Map<number, Place>();
  readonly coils = new Map<number, Place>();
  private readonly layout: Layout;

  constructor(
    private readonly group: Group,
    readonly state: BoardState,
  ) {
    this.layout = layoutOf(group);
    this.addPlainRegisters();
    this.addDigital();
    if (group.counts.AI) this.addAnalog();
  }

  /** Reading its configuration does not count. */
  accessed(address: number): void {
    if (address < CONFIG_START || address >= REGISTER.analogOutput) this.state.idleMs = 0;
  }

  setTerminal(index: number, isOn: boolean): void {
    const { state } = this;
    if (bitOf(state.terminals, index) === Number(isOn)) return;
    state.terminals ^= 1 << index;
    state.steadyMs[index] = 0;
    this.debounce(index, 0);
  }

  advance(elapsedMs: number): void {
    const { state } = this;
    if (state.terminals !== state.inputs)
      for (let index = 0; index < inputCount(this.group); index++) this.debounce(index, elapsedMs);
    if (state.idleMs < 0 || !state.live.watchdogOn) return;
    state.idleMs += elapsedMs;
    if (state.idleMs > this.register(REGISTER.watchdogMs)) this.restart(true);
  }

  private register(address: number): number {
    return this.registers.get(address)?.get() ?? 0;
  }

  private restart(tripped: boolean): void {
    Object.assign(this.state, { live: structuredClone(this.state.stored), counters: [], idleMs: -1, tripped });
  }

  private debounce(index: number, elapsedMs: number): void {
    const { state } = this;
    const level = bitOf(state.terminals, index);
    const steadyMs = (state.steadyMs[index] = (state.steadyMs[index] ?? 0) + elapsedMs);
    if (level === bitOf(state.inputs, index)) return;
    if (steadyMs * DEBOUNCE_UNITS_PER_MS < this.register(REGISTER.debounces + index)) return;
    state.inputs ^= 1 << index;
    state.counters[index] = ((state.counters[index] ?? 0) + level) >>> 0;

    const [isTied, inverts, toggles] = [0, 1, 2].map((map) =>
      bitOf(this.register(this.layout.directSwitch + map), index),
    );
    if (!isTied || index >= outputCount(this.group)) return;
    const output = toggles ? bitOf(state.live.outputs, index) ^ level : level ^ (inverts ?? 0);
    state.live.outputs = withBit(state.live.outputs, index, output);
  }

  /** Outputs that DirectSwitch ties to an input take no writes. */
  private setOutputs(bitmap: number): void {
    const { live } = this.state;
    const free = ~this.register(this.layout.directSwitch) & ((1 << outputCount(this.group)) - 1);
    live.outputs = (live.outputs & ~free) | (bitmap & free);
  }

  private addPlainRegisters(): void {
    const { group, state, layout, registers } = this;
    const plain = (address: number, initial = 0): unknown =>
      registers.set(address, {
        get: () => state.live.plain[address] ?? initial,
        set: (value) => (state.live.plain[address] = value),
      });
    for (let address = 0; address < layout.ioEnd; address++) plain(address);
    for (let address = CONFIG_START; address < layout.configEnd; address++) plain(address);
    for (let index = 0; index < inputCount(group); index++) plain(REGISTER.debounces + index, FACTORY_DEBOUNCE);
    plain(REGISTER.watchdogMs, FACTORY_WATCHDOG_MS);
    // Firmware, counts of points, board and hardware ids, and the serial number.
    const analogCounts = group.counts.AI ? 0x0111 : 0;
    [FIRMWARE, pointCountsOf(group), analogCounts, group.boardId << 8, group.boardId << 8, 1, 0].forEach(
      (value, index) => registers.set(REGISTER.firmware + index, { get: () => value }),
    );
    registers.set(REGISTER.storedReference, { get: () => REFERENCE });
  }

  private addDigital(): void {
    const { group, state, layout, registers, coils } = this;
    const addBitmap = (register: number, firstCoil: number, count: number, { get, set }: Place): void => {
      registers.set(register, { get, set });
      for (let index = 0; index < count; index++) {
        const setBit = set && ((value: number): void => set(withBit(get(), index, value)));
        coils.set(firstCoil + index, { get: () => bitOf(get(), index), set: setBit });
      }
    };
    addBitmap(REGISTER.inputs, layout.inputCoils, inputCount(group), { get: () => state.inputs });
    addBitmap(REGISTER.outputs, COIL.outputs, outputCount(group), {
      get: () => state.live.outputs,
      set: (bitmap) => this.setOutputs(bitmap),
    });
    if (group.counts.LED) {
      const set = (bitmap: number): number => (state.live.leds = bitmap & 0xf);
      addBitmap(REGISTER.leds, COIL.leds, group.counts.LED, { get: () => state.live.leds, set });
    }
    for (let word = 0; word < 2 * inputCount(group); word++) {
      const [index, shift] = [word >> 1, 16 * (word & 1)];
      registers.set(layout.counters + word, {
        get: () => ((state.counters[index] ?? 0) >>> shift) & 0xffff,
        set: (value) =>
          (state.counters[index] = (((state.counters[index] ?? 0) & ~(0xffff << shift)) | (value << shift)) >>> 0),
      });
    }
    registers.set(layout.watchdogStatus, {
      get: () => (state.live.watchdogOn ? WATCHDOG_ON : 0) | (state.tripped ? WATCHDOG_TRIPPED : 0),
      set: (value) => (state.live.watchdogOn = (value & WATCHDOG_ON) !== 0),
    });

    const onWrite = (act: () => unknown): Place => ({ get: () => 0, set: (value) => value && act() });
    for (let address: number = COIL.store + 1; address <= COIL.last; address++) coils.set(address, { get: () => 0 });
    coils
      .set(COIL.tripped, { get: () => Number(state.tripped), set: (value) => (state.tripped = value === 1) })
      .set(
        COIL.oneWire,
        onWrite(() => undefined),
      )
      .set(
        COIL.reboot,
        onWrite(() => this.restart(false)),
      )
      .set(
        COIL.store,
        onWrite(() => (state.stored = structuredClone(state.live))),
      );
  }

  private addAnalog(): void {
    const { state, registers } = this;
    const add = (float: number, raw: number, mode: number, { get, set }: Place): void => {
      const perCount = (): number => PER_COUNT[this.register(mode) === 1 ? 1 : 0];
      registers.set(raw, {
        get: () => Math.min(4095, Math.max(0, Math.round(get() / perCount()))),
        set: set && ((count): void => set(count * perCount())),
      });
      for (const word of [0, 1]) {
        const setWord = (value: number): void =>
          set?.(Number(decode(FLOAT, encode(FLOAT, get()).with(word, value), 0)) || 0);
        registers.set(float + word, { get: () => encode(FLOAT, get())[word] ?? 0, set: set && setWord });
      }
    };
    const output = (): number => state.live.analogOutput;
    add(REGISTER.analogOutput, REGISTER.rawAnalogOutput, REGISTER.analogOutputMode, {
      get: output,
      set: (value) => (state.live.analogOutput = value),
    });
    add(REGISTER.analogInput, REGISTER.rawAnalogInput, REGISTER.analogInputMode, {
      get: () => Math.max(0, state.analogInput),
    });
    add(REGISTER.analogFeedback, REGISTER.rawAnalogFeedback, REGISTER.analogOutputMode, { get: output });
    registers.set(REGISTER.reference, { get: () => REFERENCE });
  }
}
