import type { Version } from './primary';

export const ROBOT_MODE = {
  NO_CONTROLLER: -1,
  DISCONNECTED: 0,
  CONFIRM_SAFETY: 1,
  BOOTING: 2,
  POWER_OFF: 3,
  POWER_ON: 4,
  IDLE: 5,
  BACKDRIVE: 6,
  RUNNING: 7,
  UPDATING_FIRMWARE: 8,
};
export const SAFETY = {
  NORMAL: 1,
  REDUCED: 2,
  PROTECTIVE_STOP: 3,
  RECOVERY: 4,
  SAFEGUARD_STOP: 5,
  SYSTEM_EMERGENCY_STOP: 6,
  ROBOT_EMERGENCY_STOP: 7,
  VIOLATION: 8,
  FAULT: 9,
  VALIDATE_JOINT_ID: 10,
  UNDEFINED_SAFETY_MODE: 11,
  AUTOMATIC_MODE_SAFEGUARD_STOP: 12,
  SYSTEM_THREE_POSITION_ENABLING_STOP: 13,
  IMMI_EMERGENCY_STOP: 15,
  PROFISAFE_EMERGENCY_STOP: 20,
};
export const RUNTIME = { STOPPING: 0, STOPPED: 1, PLAYING: 2, PAUSING: 3, PAUSED: 4, RESUMING: 5 };
export const JOINT_MODE = { BACKDRIVE: 238, POWER_OFF: 239, RUNNING: 253, IDLE: 255 };

export function nameOf(names: Readonly<Record<string, number>>, value: number): string {
  for (const name in names) if (names[name] === value) return name;
  return `UNKNOWN_${value}`;
}

/** A mode that we do not know counts as a stop. */
export function safetyStopOf(mode: number): 'safetyStop' | 'emergencyStop' | undefined {
  if (mode === SAFETY.NORMAL || mode === SAFETY.REDUCED) return undefined;
  return nameOf(SAFETY, mode).endsWith('EMERGENCY_STOP') ? 'emergencyStop' : 'safetyStop';
}

export function isPaused(runtime: number): boolean {
  return runtime === RUNTIME.PAUSED || runtime === RUNTIME.PAUSING;
}

export function isOver(runtime: number): boolean {
  return runtime === RUNTIME.STOPPED || runtime === RUNTIME.STOPPING;
}

export function isPolyScopeX([major]: Version): boolean {
  return major >= 10;
}

export function isAtLeast([major, minor]: Version, [leastMajor, leastMinor]: readonly [number, number]): boolean {
  return major > leastMajor || (major === leastMajor && minor >= leastMinor);
}
