// What the server needs of a cell's energy devices to show them as OPC 30141 does. The energy family supplies it.
import type { Role } from '../../core/roles';

/** The cell's model that answers a StandbyRequest. */
export const ENERGY_MODEL = 'energy';
export const MAX_SERVED_DEVICES = 100;

/** The standard's ids of what is no saving mode. */
export const MODE_ID = { off: 0x00, operating: 0xf0, sleepWol: 0xfe, ready: 0xff } as const;
export const RETURN_CODE = { done: 0, noModeFits: 0x50, unknownMode: 0x52, operating: 0x53, notNow: 0x54 } as const;

/** In the order of their values. */
export const STATUS_TEXTS = [
  'Energy saving disabled',
  'Power Off',
  'Ready to operate',
  'Moving to Energy Saving Mode',
  'Energy saving mode',
  'Moving to ready to operate',
  'Moving to Sleep mode WOL',
  'Sleep mode WOL',
  'Wake up WOL',
] as const;

export interface ModeFacts {
  id: number;
  name: string;
  minPauseS: number;
  toPauseS: number;
  toReadyS: number;
  minStayS: number;
  /** 0 for no limit. */
  maxStayS: number;
  powerW: number;
  enterWh: number;
  leaveWh: number;
}

export interface StandbyStatus {
  /** An index of STATUS_TEXTS. */
  status: number;
  sourceId: number;
  destinationId: number;
  toDestinationS: number;
  /** If it were woken now. */
  toOperateS: number;
  regularToOperateS: number;
  modePowerW: number;
  toDestinationWh: number;
  toOperateWh: number;
  /** That of the Start_Pause in force, or 0. */
  pauseS: number;
}

/** With any other code than 0, the rest is 0. */
export interface StandbyReply {
  code: number;
  modeId: number;
  toDestinationS: number;
  toOperateS: number;
  regularToOperateS: number;
  minStayS: number;
}

/** What changes only with a deploy or a timing file. */
export interface DeviceFacts {
  name: string;
  /** Twelve hex digits, or empty. */
  mac: string;
  role: Role;
  modes: ModeFacts[];
  sleep: ModeFacts | undefined;
}

export interface DeviceReading extends StandbyStatus {
  name: string;
  powerW: number;
  usedWh: number;
}

export interface ServedDevices {
  /** Another one with each change of a state or of the facts. */
  revision: number;
  count: number;
  facts: DeviceFacts[];
  readings: DeviceReading[];
}

export type StandbyCommand = 'startPause' | 'endPause' | 'switchMode' | 'sleepWol';

export type StandbyRequest =
  /** Gives ServedDevices, or false if that revision still holds. */
  | { action: 'serve'; revision: number | undefined }
  /** Gives a StandbyReply. The value is a pause in seconds, or the id of a mode. */
  | { action: 'command'; device: string; command: StandbyCommand; value?: number };
