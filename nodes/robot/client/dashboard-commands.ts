// What can be asked of the Dashboard server, and what stands for it in PolyScope X's Robot API.
import { isOver, ROBOT_MODE, RUNTIME, SAFETY } from '../protocol/modes';
import type { ApiRequest } from '../protocol/stream';
import type { Sample } from './sample';

export interface DashboardCommand {
  /** The argument follows it, if it takes one. */
  line: string;
  takesArgument?: boolean;
  /** Its first group, if it has one, is the answer. */
  success: RegExp;
  /** They are tried in turn while the API does not know them. */
  api?(argument: string, sample: Sample | undefined): ApiRequest[];
  /** A reply says only that the command was accepted. */
  isReached?(sample: Sample): boolean;
}

const put = (path: string, action: string) => (): ApiRequest[] => [{ method: 'PUT', path, body: { action } }];
const get = (path: string) => (): ApiRequest[] => [{ method: 'GET', path }];
const [ROBOT_STATE, PROGRAM_STATE] = ['/robotstate/v1/state', '/program/v1/state'];

export const DASHBOARD_COMMANDS = {
  powerOn: {
    line: 'power on',
    success: /^Powering on/,
    api: put(ROBOT_STATE, 'POWER_ON'),
    isReached: ({ robotMode }) => robotMode >= ROBOT_MODE.IDLE,
  },
  brakeRelease: {
    line: 'brake release',
    success: /^Brake releasing/,
    api: put(ROBOT_STATE, 'BRAKE_RELEASE'),
    isReached: ({ robotMode }) => robotMode === ROBOT_MODE.RUNNING,
  },
  powerOff: {
    line: 'power off',
    success: /^Powering off/,
    api: put(ROBOT_STATE, 'POWER_OFF'),
    isReached: ({ robotMode }) => robotMode === ROBOT_MODE.POWER_OFF,
  },
  unlock: {
    line: 'unlock protective stop',
    success: /^Protective stop releasing/,
    api: put(ROBOT_STATE, 'UNLOCK_PROTECTIVE_STOP'),
    isReached: ({ safetyMode }) => safetyMode !== SAFETY.PROTECTIVE_STOP,
  },
  restartSafety: { line: 'restart safety', success: /^Restarting safety/, api: put(ROBOT_STATE, 'RESTART_SAFETY') },
  closeSafetyPopup: { line: 'close safety popup', success: /^closing safety popup/ },
  load: {
    line: 'load',
    takesArgument: true,
    success: /^Loading program/,
    api(file) {
      const name = file.replace(/\.urpx?$/, '');
      return [
        { method: 'PUT', path: '/program/v1/loaded', body: { name } },
        { method: 'PUT', path: '/program/v1/load', body: { programName: name } },
      ];
    },
  },
  play: {
    line: 'play',
    success: /^Starting program/,
    api: (_, sample) => put(PROGRAM_STATE, sample?.runtime === RUNTIME.PAUSED ? 'resume' : 'play')(),
  },
  pause: {
    line: 'pause',
    success: /^Pausing program/,
    api: put(PROGRAM_STATE, 'pause'),
    isReached: ({ runtime }) => runtime === RUNTIME.PAUSED || isOver(runtime),
  },
  stop: {
    line: 'stop',
    success: /^Stopped/,
    api: put(PROGRAM_STATE, 'stop'),
    isReached: ({ runtime }) => runtime === RUNTIME.STOPPED,
  },
  popup: { line: 'popup', takesArgument: true, success: /^showing popup/ },
  closePopup: { line: 'close popup', success: /^closing popup/ },
  addToLog: { line: 'addToLog', takesArgument: true, success: /^Added log message/ },
  robotMode: { line: 'robotmode', success: /^Robotmode: (.*)/, api: get('/robotstate/v1/robotmode') },
  safetyMode: { line: 'safetymode', success: /^Safetymode: (.*)/, api: get('/robotstate/v1/safetymode') },
  programState: { line: 'programState', success: /^(STOPPED|PLAYING|PAUSED)/, api: get(PROGRAM_STATE) },
  loadedProgram: {
    line: 'get loaded program',
    success: /^(?:Loaded program: |No program loaded)(.*)/,
    api: get('/program/v1/loaded'),
  },
  isRemote: { line: 'is in remote control', success: /^(true|false)/, api: get('/system/v1/controlmode') },
  version: { line: 'PolyscopeVersion', success: /^URSoftware (\S+)/ },
  serialNumber: { line: 'get serial number', success: /^(\d+)/ },
} satisfies Record<string, DashboardCommand>;

export type DashboardCommandName = keyof typeof DASHBOARD_COMMANDS;
