import { InputError, quote, within } from '../../nodes/core/errors';
import { Pacer } from '../../nodes/core/pacer';
import { parseSettings } from '../../nodes/core/settings';
import { parseFault } from '../../nodes/core/twin';
import { parseBool } from '../../nodes/core/values';
import { MAX_PORT } from '../../nodes/links/common/network-errors';
import { LOOPBACK } from '../../nodes/links/common/settings';
import { INPUT_POINTS } from '../../nodes/robot/digital-io';
import { Servers, SIMULATED_API_PORT } from '../../nodes/robot/io/servers';
import { modelSetting } from '../../nodes/robot/kinematics/models';
import type { PrimaryMessage } from '../../nodes/robot/protocol/primary';
import { PORTS } from '../../nodes/robot/protocol/stream';
import { CYCLE_S } from '../../nodes/robot/sim/arm';
import { firmwareOf, firmwareSettings } from '../../nodes/robot/sim/session';
import { freshSimulator, ROBOT_FAULTS, Simulator, type SimulatorState } from '../../nodes/robot/sim/simulator';
import { EXIT, parseParameters, stopRequested, wholeNumber, type Command } from '../command';
import { onTypedLine } from './typing';

function describe(message: PrimaryMessage): string | undefined {
  if (message.kind === 'started' || message.kind === 'stopped')
    return `Program ${message.program} has ${message.kind}.`;
  if (message.kind === 'exception') return `Line ${message.line}: ${message.text}`;
  return message.kind === 'text' ? `textmsg: ${JSON.stringify(message.text)}` : undefined;
}

/** A fault, or an input such as `DI 0 on`. */
function take(line: string, { controller: { registers } }: Simulator, state: SimulatorState): void {
  const [, group, number, value] = /^([DCT]I)\s*(\d+)[\s=]+(\S+)$/i.exec(line) ?? [];
  if (group === undefined) return void (state.fault = parseFault({ name: 'robot', faults: ROBOT_FAULTS }, line));
  const bit = INPUT_POINTS.indexOf(`${group.toUpperCase()} ${number ?? ''}`);
  if (bit < 0) throw new InputError(`There is no input ${quote(line)}. Choose DI or CI 0 to 7, or TI 0 or 1.`);
  registers.digitalIn = (registers.digitalIn & ~(1 << bit)) | (Number(parseBool(value)) << bit);
}

export const simRobot: Command = {
  usage: `sim robot [--model ${modelSetting.initial}] [--port-offset N] [--version ${firmwareSettings.version.initial}] [--fieldbus]`,
  help: `Runs a simulated Universal Robots arm on its own, on loopback: RTDE, Dashboard, scripts and the Robotiq socket.
Type "DI 0 on" to set an input, or a fault: ${ROBOT_FAULTS.join(', ')}; "none" clears it.
  --model     ${modelSetting.range ?? ''}
  --version   ${firmwareSettings.version.range ?? ''}; from 10 on it is PolyScope X, with its Robot API on port ${SIMULATED_API_PORT}
  --fieldbus  an EtherNet/IP adapter owns the slider, the outputs and the lower registers`,
  async run(parameters) {
    const { values } = parseParameters({
      args: parameters,
      options: {
        model: { type: 'string', default: modelSetting.initial },
        'port-offset': { type: 'string', default: '0' },
        version: { type: 'string' },
        fieldbus: { type: 'boolean' },
      },
    });
    const model = within('--model', () => modelSetting.parse(values.model, String));
    const offset = wholeNumber('--port-offset', values['port-offset'], MAX_PORT - SIMULATED_API_PORT);
    const state = freshSimulator();
    const simulator = new Simulator(model, state);
    simulator.firmware = firmwareOf(
      parseSettings(firmwareSettings, { version: values.version, hasFieldbus: values.fieldbus }),
    );
    const servers = new Servers(LOOPBACK, offset, () => simulator);
    await servers.open();
    const { problem } = servers;
    if (problem) throw new InputError(`On ${LOOPBACK}, ${problem.summary}. Choose another --port-offset.`);
    if (servers.lacksGripper)
      console.error(
        `warning: there is no port ${PORTS.gripper + offset} for the gripper. To have it, keep the offset to ${MAX_PORT - PORTS.gripper}.`,
      );

    const stopping = stopRequested();
    const pacer = new Pacer(
      () => performance.now(),
      () => simulator.cycle(),
    );
    pacer.setInterval(1000 * CYCLE_S);
    const tick = (): void => void setTimeout(tick, Math.ceil(pacer.runDue()));
    tick();
    simulator.controller.listeners.add((message) => describe(message) !== undefined && console.log(describe(message)));
    onTypedLine((line) => take(line, simulator, state));
    const ports = simulator.services.flatMap((service) =>
      PORTS[service] + offset > MAX_PORT ? [] : `${service} ${PORTS[service] + offset}`,
    );
    console.log(
      `The simulated ${model} is ready at ${LOOPBACK}: ${ports.join(', ')}\nType a fault such as "protectiveStop", or "DI 0 on". Press Ctrl+C to stop.`,
    );
    await stopping;
    await servers.close();
    return EXIT.fine;
  },
};
