import type { Slot } from '../../core/values';

export function freshDrive(): DriveState {
  return { valve: false, isKnown: false, isConfirmed: false, isStranded: false, hasError: false, awayUs: 0 };
}

export interface DriveState {
  valve: boolean;
  /** It has looked at the machine since it started, or since its signals were last bad. */
  isKnown: boolean;
  /** The relay has followed the last command. */
  isConfirmed: boolean;
  /** Its error was reset between the ends. It waits there for a command. */
  isStranded: boolean;
  hasError: boolean;
  /** How long it has not been at the commanded end. */
  awayUs: number;
}

type Input = Readonly<Slot<boolean>>;

export interface DriveWiring {
  /** Without them, it counts as arrived after `travelUs`. */
  sensors: { at0: Input; at1: Input } | undefined;
  travelUs: number;
  relay: Input | undefined;
}

/** The logic of a two-position motor. It never switches its valve by itself: when in doubt, it adopts what it finds. */
export class Drive {
  private readonly reasons: Record<'unknown' | 'error' | 'contradiction' | 'stranded' | 'moving', string>;

  constructor(
    readonly name: string,
    private readonly state: DriveState,
    private readonly wiring: DriveWiring,
  ) {
    this.reasons = {
      unknown: `${name} has no valid signals`,
      error: `${name} has an error`,
      contradiction: `${name} has both sensors on`,
      stranded: `${name} stands between its ends`,
      moving: `${name} is moving`,
    };
  }

  get valve(): boolean {
    return this.state.valve;
  }

  get hasError(): boolean {
    return this.state.hasError;
  }

  /** These getters read the inputs afresh, so they hold before its own step too. */
  get isKnown(): boolean {
    return this.state.isKnown && this.hasGoodSignals;
  }

  /** It rests at the commanded end. */
  get isSettled(): boolean {
    const { relay, sensors, travelUs } = this.wiring;
    if (!this.isKnown || (relay && relay.value !== this.valve)) return false;
    return sensors ? this.sensedEnd === this.valve : this.state.awayUs >= travelUs;
  }

  /** It is on its way, and nothing is known to be wrong. */
  get isTravelling(): boolean {
    return this.hindrance === this.reasons.moving;
  }

  /** Why it keeps other motors from starting; empty if it does not. */
  get hindrance(): string {
    const { reasons, state } = this;
    const { sensors } = this.wiring;
    if (this.isSettled) return '';
    if (!this.isKnown) return reasons.unknown;
    if (sensors?.at0.value && sensors.at1.value) return reasons.contradiction;
    return state.hasError ? reasons.error : state.isStranded ? reasons.stranded : reasons.moving;
  }

  /** Why it cannot start; empty if it can. */
  get refusal(): string {
    if (this.hasError) return this.reasons.error;
    // Without sensors, nobody outside can tell when a stroke is over, so it may turn back.
    if (!this.wiring.sensors && this.isKnown && this.state.isConfirmed) return '';
    return this.hindrance === this.reasons.stranded ? '' : this.hindrance;
  }

  /** It is at that end, or on its way there. */
  isBoundFor(end: boolean): boolean {
    return this.valve === end && (this.isSettled || this.isTravelling);
  }

  start(end: boolean): void {
    const { state } = this;
    state.isConfirmed &&= state.valve === end;
    state.valve = end;
    state.isStranded = false;
    state.awayUs = 0;
  }

  /** Once per scan. True if something else has switched the relay. */
  watch(elapsedUs: number, watchdogUs: number): boolean {
    const { state } = this;
    const { relay, sensors, travelUs } = this.wiring;
    if (!this.hasGoodSignals) return (state.isKnown = false);
    if (!state.isKnown) {
      this.adopt(relay?.value ?? this.sensedEnd ?? state.valve);
      state.awayUs = sensors ? 0 : travelUs;
      state.isKnown = true;
    }
    // Writing the old value back would move the machine a second time, and every motor at once.
    const isOverridden = relay !== undefined && state.isConfirmed && relay.value !== state.valve;
    if (isOverridden) this.adopt(relay.value);
    state.isConfirmed = !relay || relay.value === state.valve;

    if (!sensors) state.awayUs = Math.min(travelUs, state.awayUs + elapsedUs);
    else if (this.isSettled) this.start(state.valve);
    else if (!state.isStranded) state.awayUs += elapsedUs;
    if (sensors && state.awayUs > watchdogUs) state.hasError = true;
    return isOverridden;
  }

  /** The valve follows the sensors, so that a motor which comes free later stays where it is. */
  reset(): void {
    const { state, sensedEnd } = this;
    if (!state.hasError || !this.isKnown) return;
    state.hasError = false;
    this.start(sensedEnd ?? this.wiring.relay?.value ?? state.valve);
    state.isStranded = sensedEnd === undefined && this.hindrance !== this.reasons.contradiction;
  }

  private get hasGoodSignals(): boolean {
    const { relay, sensors } = this.wiring;
    return (relay?.good ?? true) && (!sensors || (sensors.at0.good && sensors.at1.good));
  }

  private get sensedEnd(): boolean | undefined {
    const { sensors } = this.wiring;
    return sensors && sensors.at0.value !== sensors.at1.value ? sensors.at1.value : undefined;
  }

  private adopt(valve: boolean): void {
    if (valve !== this.valve) this.start(valve);
  }
}
