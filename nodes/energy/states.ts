/** The ids are what flows, recordings and pages see. */
export const STATE = {
  ready: 0,
  operating: 1,
  toSaving: 2,
  savingStay: 3,
  saving: 4,
  fromSaving: 5,
  toSleep: 6,
  sleepStay: 7,
  sleep: 8,
  fromSleep: 9,
  error: 10,
  off: 11,
} as const;

export type StateId = (typeof STATE)[keyof typeof STATE];

/** Saving and sleep go through the same four phases. */
export type Phase = 'ready' | 'operating' | 'entering' | 'staying' | 'resting' | 'waking' | 'error' | 'off';

export const STATES: Readonly<Record<StateId, { name: string; phase: Phase }>> = {
  0: { name: 'Ready', phase: 'ready' },
  1: { name: 'Operating', phase: 'operating' },
  2: { name: 'Moving to saving', phase: 'entering' },
  3: { name: 'Minimum stay in saving', phase: 'staying' },
  4: { name: 'Saving', phase: 'resting' },
  5: { name: 'Saving to ready', phase: 'waking' },
  6: { name: 'Moving to sleep', phase: 'entering' },
  7: { name: 'Minimum stay in sleep', phase: 'staying' },
  8: { name: 'Sleep', phase: 'resting' },
  9: { name: 'Sleep to ready', phase: 'waking' },
  10: { name: 'Error', phase: 'error' },
  11: { name: 'Power off', phase: 'off' },
};

export function isAwake(id: StateId): boolean {
  return id <= STATE.operating;
}

export function isInStandby(id: StateId): boolean {
  return id >= STATE.toSaving && id <= STATE.fromSleep;
}

/** It has arrived in a mode, or has no supply, and so needs nothing from other devices. */
export function isDown(id: StateId): boolean {
  const { phase } = STATES[id];
  return phase === 'staying' || phase === 'resting' || phase === 'off';
}
