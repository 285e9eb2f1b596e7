import type { Problem } from '../../../core/errors';

export interface Frame {
  /** A serial line has none. */
  transaction?: number;
  unit: number;
  pdu: Buffer;
}

export interface LineListener {
  frame(frame: Frame): void;
  lost(error: unknown): void;
}

/** One attempt to be connected. */
export interface Line {
  /** It may be called before the line is open. */
  send(frame: Required<Frame>): void;
  /** Bytes have come since the last request that make no frame. */
  hasNoise(): boolean;
  /** `discard` throws away what the system has not sent yet, which would otherwise arrive once the cable is back. */
  end(discard: boolean): Promise<void>;
}

/** What carries a client's frames: TCP, or a serial line. */
export interface Medium {
  where: string;
  open(listener: LineListener): Line;
  problemOf(error: unknown): Problem;
}
