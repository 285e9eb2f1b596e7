// Several commands on one block, as the path, the drill head and the inverter have them.
import type { BlockContext, BlockStatus } from '../core/block';
import { commandOutputs, LifeCycle, type Job } from '../core/command';
import { risingEdge } from '../core/edges';
import { pin, type Pin } from '../core/pins';
import { ERROR_IDS_HELP } from './errors';

export const COMMAND_SET_HELP = `A command starts on its rising edge, and ends with \`done\`, \`error\` or \`aborted\`. These stay on while the command does, and otherwise for one scan. ${ERROR_IDS_HELP}`;

export const outcomePins = { ...commandOutputs, aborted: pin.bool('A stop has cut it short.') };

type Context<Name extends string> = BlockContext<
  object,
  Record<Name, Pin<boolean>>,
  typeof outcomePins,
  { command: string }
>;

/**
 * One command works at a time. A job that is undefined leaves things as they are. `step` takes a job that nobody asked
 * for, such as the report of a fault.
 */
export function commandSet<Name extends string>(
  context: Context<NoInfer<Name>>,
  jobs: Readonly<Record<Name, (isBusy: boolean) => Job | undefined>>,
): { step(unasked?: Job): void; status(text: string, isActive: boolean): BlockStatus } {
  const { inputs, state } = context;
  const cycle = new LifeCycle(state, context.outputs);
  const commands = (Object.keys(jobs) as Name[]).map((name) => ({ name, asks: risingEdge(context, name) }));
  return {
    step(unasked): void {
      if (!(state.command in jobs && inputs[state.command as Name].value)) cycle.clear();
      for (const { name, asks } of commands) {
        const job = asks() ? jobs[name](cycle.isBusy) : undefined;
        if (!job) continue;
        cycle.start(job);
        state.command = name;
      }
      if (unasked) cycle.start(unasked);
      cycle.work();
    },
    status(text, isActive): BlockStatus {
      const status = cycle.status();
      return status.tone === 'fault' ? status : { text, tone: isActive ? 'on' : 'off' };
    },
  };
}

/** For a command that does not count while another is at work. */
export const whenIdle =
  (begin: () => Job) =>
  (isBusy: boolean): Job | undefined =>
    isBusy ? undefined : begin();
