import { InputError, within } from '../../nodes/core/errors';
import { formatValue, parseValue } from '../../nodes/core/values';
import { MAX_PORT } from '../../nodes/links/common/network-errors';
import { LOOPBACK } from '../../nodes/links/common/settings';
import { Listener } from '../../nodes/links/modbus/io/listener';
import type { Responder } from '../../nodes/links/modbus/protocol';
import { modelSetting, SIMULATOR_PORT } from '../../nodes/links/unipi/device';
import {
  isAnalog,
  isOutput,
  labelOf,
  parsePoint,
  pointsOf,
  requirePoint,
  type Model,
} from '../../nodes/links/unipi/models';
import { SimulatedUnipi } from '../../nodes/links/unipi/simulated-unipi';
import { EXIT, parseParameters, stopRequested, wholeNumber, type Command } from '../command';
import { onTypedLine } from './typing';

const TICK_MS = 10;

/** A simulated Unipi in real time, which says what its outputs do. */
class LiveUnipi implements Responder {
  private readonly device: SimulatedUnipi;
  private readonly shown = new Map<string, unknown>();
  private lastMs = performance.now();

  constructor(private readonly model: Model) {
    this.device = new SimulatedUnipi(model);
  }

  supports(functionCode: number): boolean {
    return this.device.supports(functionCode);
  }

  read(...request: Parameters<Responder['read']>): number[] {
    this.advance();
    return this.device.read(...request);
  }

  write(...request: Parameters<Responder['write']>): void {
    this.advance();
    this.device.write(...request);
    this.showChanges();
  }

  /** Takes a line such as `DI 1.1 on`. */
  setInput(line: string): void {
    const [, label = line, value] = /^(.*\d[._,]\d+)[\s=]+(\S+)$/.exec(line.trim()) ?? [];
    const point = parsePoint(label);
    requirePoint(this.model, point);
    if (isOutput(point)) throw new InputError(`${labelOf(point)} is an output; set it over Modbus.`);
    this.advance();
    this.device.setInput(point, parseValue(isAnalog(point) ? 'number' : 'bool', value));
  }

  advance(): void {
    const nowMs = performance.now();
    this.device.advance(nowMs - this.lastMs);
    this.lastMs = nowMs;
  }

  showChanges(): void {
    const { device } = this;
    this.show('watchdog', device.hasTripped, device.hasTripped ? 'tripped' : 'armed again');
    for (const point of pointsOf(this.model).filter(isOutput)) {
      const value = device.output(point);
      this.show(labelOf(point), value, isAnalog(point) ? formatValue(value) : value ? 'on' : 'off');
    }
  }

  private show(what: string, value: unknown, text: string): void {
    if (Number(this.shown.get(what) ?? 0) !== Number(value)) console.log(`${what} ${text}`);
    this.shown.set(what, value);
  }
}

export const simUnipi: Command = {
  usage: `sim unipi [--model ${modelSetting.initial}] [--port ${SIMULATOR_PORT}]`,
  help: `Runs a simulated Unipi on its own, over Modbus TCP on loopback. It prints each change of an output.
Type a line such as "DI 1.1 on" or "AI 1.1 4.5" to set an input.
  --model  ${modelSetting.range ?? ''}`,
  async run(parameters) {
    const { values } = parseParameters({
      args: parameters,
      options: {
        model: { type: 'string', default: modelSetting.initial },
        port: { type: 'string', default: String(SIMULATOR_PORT) },
      },
    });
    const model = within('--model', () => modelSetting.parse(values.model, String));
    const unipi = new LiveUnipi(model);
    const listener = new Listener(LOOPBACK, wholeNumber('--port', values.port, MAX_PORT), () => unipi);
    await listener.open();
    if (listener.problem)
      throw new InputError(`On ${LOOPBACK}, ${listener.problem.summary}. Choose another with --port.`);

    const stopping = stopRequested();
    setInterval(() => {
      unipi.advance();
      unipi.showChanges();
    }, TICK_MS);
    onTypedLine((line) => unipi.setInput(line));
    console.log(
      `The simulated Unipi ${model} is ready at ${LOOPBACK}:${listener.port}\nType "DI 1.1 on" to set an input. Press Ctrl+C to stop.`,
    );
    await stopping;
    await listener.close();
    return EXIT.fine;
  },
};
