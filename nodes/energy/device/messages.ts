// The commands that reach a device as messages, from a page or over OPC UA.
import { InputError, quote, unknownName, within } from '../../core/errors';
import { own } from '../../core/records';
import { parseNumber } from '../../core/values';
import { RETURN_CODE, type StandbyReply } from '../../links/opcua/pnem';
import { readTimingFile, type TimingFile } from '../timing-file';
import { parsePauseUs, type Device } from './device';
import { factsOf, SERVICES, type ServiceName } from './services';

export const DEVICE_COMMANDS = {
  startPause: 'Start_Pause, for the payload in seconds. It does not wake by itself.',
  endPause: 'End_Pause.',
  switchMode: 'Goes to the mode whose row is the payload.',
  sleepWol: 'Go_Sleep_Mode_WOL.',
  wake: 'Wakes it from sleep, as a magic packet does.',
  switchOff: 'Cuts its power, from Ready, Saving or Sleep.',
  switchOn: 'Starts it again, in the time that it takes from sleep.',
  queryModes: 'Query_Modes: the ids of its modes.',
  queryMode: 'Query_Modes: the figures of the mode whose id is the payload.',
  queryStatus: 'PEM_Status.',
  queryMeasurements: 'Query_Measurement: its power (id 34) and energy (id 200).',
  timing: 'Takes the text of a timing file.',
} satisfies Record<ServiceName, string> & Record<string, string>;

export function serve(device: Device, command: string, value: unknown): StandbyReply {
  if (!own(SERVICES, command)) throw unknownName('command', command, Object.keys(SERVICES));
  if (command === 'startPause') return device.serve(command, parsePauseUs(value));
  return device.serve(command as ServiceName, command === 'switchMode' ? within('Mode', () => parseNumber(value)) : 0);
}

export function timingIn(payload: unknown): TimingFile {
  if (typeof payload === 'string') return within('Timing file', () => readTimingFile(payload));
  throw new InputError(`Got ${quote(payload)}; give the text of a timing file.`);
}

/** Throws an InputError for a bad payload. A refusal is a reply with its code. */
export function answer(device: Device, topic: string, payload: unknown): { code: number } {
  const { done, unknownMode } = RETURN_CODE;
  const reply = (content: object): { code: number } => ({ code: done, ...content });
  const { name, powerW, usedWh, ...status } = device.read();
  if (topic === 'queryStatus') return reply({ name, state: device.stateId, ...status });
  if (topic === 'queryMeasurements') return reply({ powerW, usedWh });
  if (topic === 'queryModes') return reply({ modeIds: device.machine.profile.modes.map(({ id }) => id) });
  if (topic === 'queryMode') {
    const mode = device.machine.modeOf(within('Mode', () => parseNumber(payload)));
    return mode ? reply(factsOf(mode)) : { code: unknownMode };
  }
  if (topic !== 'timing') return serve(device, topic, payload);
  const file = timingIn(payload);
  device.setTiming(file.timing);
  return reply(file);
}
