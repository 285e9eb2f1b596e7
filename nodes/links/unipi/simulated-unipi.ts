import type { Value } from '../../core/values';
import { EXCEPTION, holdsBits, ModbusException, type Area, type Responder } from '../modbus/protocol';
import { bitOf, Board, freshBoard, type BoardState, type Place } from './board';
import { groupsOf, labelOf, type Model, type Point } from './models';
import { CONFIG_START, GROUP_STRIDE, REGISTER } from './registers';

const FUNCTIONS = [1, 2, 3, 4, 5, 6, 15, 16];

/** A Unipi as its Modbus server shows it. It is given the time that passes, and its state is plain data. */
export class SimulatedUnipi implements Responder {
  private readonly boards: Board[];

  /** Boards that `states` lacks are added to it. */
  constructor(model: Model, states: BoardState[] = []) {
    this.boards = groupsOf(model).map((group, index) => new Board(group, (states[index] ??= freshBoard())));
  }

  /** The watchdog of a group has tripped, and nobody has switched it on again since. */
  get hasTripped(): boolean {
    return this.boards.some(({ state }) => state.tripped && (state.idleMs < 0 || !state.live.watchdogOn));
  }

  advance(elapsedMs: number): void {
    for (const board of this.boards) board.advance(elapsedMs);
  }

  /** Puts a value on the terminal of a DI or AI. */
  setInput(point: Point, value: Value): void {
    const board = this.boardOf(point);
    if (point.kind === 'AI') board.state.analogInput = Number(value);
    else board.setTerminal(point.number - 1, value === true);
  }

  /** What is on the terminal of a DO, RO or AO, or whether an LED shines. */
  output(point: Point): Value {
    const { live } = this.boardOf(point).state;
    if (point.kind === 'AO') return live.analogOutput;
    return bitOf(point.kind === 'LED' ? live.leds : live.outputs, point.number - 1) === 1;
  }

  supports(functionCode: number): boolean {
    return FUNCTIONS.includes(functionCode);
  }

  read(unit: number, area: Area, address: number, count: number): number[] {
    return this.placesAt(unit, area, address, count).map((place) => place.get());
  }

  write(unit: number, area: Area, address: number, values: readonly number[]): void {
    const places = this.placesAt(unit, area, address, values.length);
    if (places.some((place) => !place.set)) throw new ModbusException(EXCEPTION.address);
    values.forEach((value, index) => places[index]?.set?.(value));
  }

  private boardOf(point: Point): Board {
    const board = this.boards[point.group - 1];
    if (!board) throw new Error(`there is no ${labelOf(point)}`);
    return board;
  }

  /** Units 1 to 3 are a group each. Through unit 0, the address where a request begins picks the group. */
  private placesAt(unit: number, area: Area, address: number, count: number): Place[] {
    const isRouted = unit === 0 && address < REGISTER.analogOutput;
    const index = isRouted ? Math.floor((address % CONFIG_START) / GROUP_STRIDE) : Math.max(0, unit - 1);
    const board = this.boards[index];
    if (!board) throw new ModbusException(unit === 0 ? EXCEPTION.address : EXCEPTION.failure);
    const local = address - (isRouted ? GROUP_STRIDE * index : 0);
    const places = Array.from({ length: count }, (_, step) => {
      const place = (holdsBits(area) ? board.coils : board.registers).get(local + step);
      if (!place) throw new ModbusException(EXCEPTION.address);
      return place;
    });
    board.accessed(local);
    return places;
  }
}
