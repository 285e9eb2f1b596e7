export const BIT_COUNT = 128;
export const WORD_COUNT = 48;

export class Bank {
  readonly bits = new Uint8Array(BIT_COUNT);
  readonly ints = new Int32Array(WORD_COUNT);
  readonly reals = new Float64Array(WORD_COUNT);
}

/** Who has claimed input fields, and when it last wrote them. */
export interface Claim {
  owner: object;
  writtenAtS: number;
}

/** What clients, the program and the terminals of a simulated robot share. */
export class Registers {
  readonly inputs = new Bank();
  readonly outputs = new Bank();
  readonly claims = new Map<string, Claim>();
  slider = 1;
  /** Bits 0 to 7 are standard, 8 to 15 configurable, and 16 and 17 the tool's. */
  digitalIn = 0;
  digitalOut = 0;
  /** Each from 0 to 1. A bit of `analogIsVoltage` for each. */
  readonly analogOut = [0, 0];
  analogIsVoltage = 0;

  setDigitalOut(mask: number, bits: number): void {
    this.digitalOut = (this.digitalOut & ~mask) | (bits & mask);
  }

  writtenAtS(field: string): number {
    return this.claims.get(field)?.writtenAtS ?? 0;
  }

  release(owner: object): void {
    for (const [field, claim] of this.claims) if (claim.owner === owner) this.claims.delete(field);
  }
}
