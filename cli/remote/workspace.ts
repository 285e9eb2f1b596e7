import { randomBytes } from 'node:crypto';
import os from 'node:os';
import path from 'node:path';
import type { LabImage } from '../../nodes/classroom/remote/lab-machine';
import { isRecord } from '../../nodes/core/records';
import { StudentProcess } from '../../nodes/host/student-process';
import type { ToWorkspace, WorkspaceSetup } from './protocol';

const NICENESS_STEP = 5;

/** A student's Node-RED, as the lab sees it. */
export interface Workspace {
  /** Once it listens, and until it ends. */
  readonly address: { port: number; secret: string } | undefined;
  /** Why it has ended, if it has. */
  readonly failure: string | undefined;
  /** Resolves to whatever it answers. One exchange is under way at most. */
  exchange(image: LabImage): Promise<unknown>;
  stop(): Promise<void>;
}

export class WorkspaceProcess implements Workspace {
  address: Workspace['address'];
  failure: string | undefined;
  private readonly process: StudentProcess;
  private readonly exited: Promise<void>;
  private answer: ((image: unknown) => void) | undefined;

  constructor(setup: WorkspaceSetup) {
    const secret = randomBytes(24).toString('hex');
    this.process = new StudentProcess(path.join(__dirname, 'workspace-main.js'), setup.folder, setup.memoryMb);
    const { child } = this.process;
    this.exited = new Promise((resolve) => {
      const end = (cause: string): void => {
        this.process.kill();
        this.address = undefined;
        this.failure ??= this.process.ranOutOfMemory ? `It took over ${setup.memoryMb} MB of memory.` : cause;
        this.answer?.(undefined);
        resolve();
      };
      child.on('error', ({ message }) => end(`It cannot run (${message}).`));
      child.on('exit', () => setImmediate(end, 'It has crashed, or its flow has ended it.'));
    });
    child.on('message', (message: unknown) => {
      if (!isRecord(message)) return;
      if (message.kind === 'image') this.answer?.(message.image);
      // Only the first counts, which comes before it has an editor.
      else if (typeof message.port === 'number' && !this.address) this.open({ port: message.port, secret });
    });
    this.process.send({ kind: 'start', setup, secret } satisfies ToWorkspace);
  }

  exchange(image: LabImage): Promise<unknown> {
    return new Promise((resolve) => {
      this.answer = resolve;
      this.process.send({ kind: 'image', image } satisfies ToWorkspace);
    });
  }

  /** It is not asked first, since it may not be listening. Node-RED has saved the flow with each deploy. */
  stop(): Promise<void> {
    if (this.failure === undefined) this.process.kill();
    return this.exited;
  }

  private open(address: Workspace['address']): void {
    const { pid } = this.process.child;
    this.address = address;
    try {
      // A flow that loops then takes only the time that the lab leaves.
      if (pid !== undefined) os.setPriority(pid, Math.min(19, os.getPriority() + NICENESS_STEP));
    } catch {
      // It has ended already.
    }
  }
}
