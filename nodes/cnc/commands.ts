// Several commands on one block, as the path, the drill head and the inverter have them.
import type { BlockContext, BlockStatus } from '../core/block';
import { commandOutputs, LifeCycle, type Job } from '../core/command';
import { risingEdge } from '../core/edges';
import { pin, type Pin } from '../core/pins';
import { isBad, requireGood } from '../core/quality';
import type { Slot } from '../core/values';
import { ERROR_IDS_HELP } from './errors';

export const COMMAND_SET_HELP = `A command starts on its rising edge, and ends with \`done\`, \`error\` or \`aborted\`. These stay on while the command does, and otherwise for one scan. ${ERROR_IDS_HELP}`;

export const outcomePins = { ...commandOutputs, aborted: pin.bool('A stop has cut it short.') };

const ALWAYS_TAKEN = ['stop', 'hold', 'reset'];

type Context<Name extends string> = BlockContext<
  object,
  Record<Name, Pin<boolean>>,
  typeof outcomePins,
  { command: string }
>;

/**
 * One command works at a time. A job that is undefined leaves things as they are. `step` takes a job that nobody asked
 * for, such as the report of a fault. An input that turns bad stops it, and nothing else starts until that is good.
 */
export function commandSet<Name extends string>(
  context: Context<NoInfer<Name>>,
  jobs: Readonly<Record<Name, (isBusy: boolean) => Job | undefined>>,
): { step(unasked?: Job): void; status(text: string, isActive: boolean): BlockStatus } {
  const { inputs, state } = context;
  const cycle = new LifeCycle(state, context.outputs);
  const commands = (Object.keys(jobs) as Name[]).map((name) => ({ name, asks: risingEdge(context, name) }));
  const slots: Readonly<Slot>[] = Object.values(inputs);
  let wasInDoubt = slots.some(isBad);
  return {
    step(unasked): void {
      const isInDoubt = slots.some(isBad);
      const mustStop = isInDoubt && !wasInDoubt;
      wasInDoubt = isInDoubt;
      if (!(state.command in jobs && inputs[state.command as Name].value)) cycle.clear();
      for (const { name, asks } of commands) {
        const isAsked = asks() || (mustStop && name === 'stop' && cycle.isBusy);
        if (!isAsked) continue;
        const isRefused = isInDoubt && !ALWAYS_TAKEN.includes(name);
        const job = isRefused ? whenIdle(() => refuse(inputs))(cycle.isBusy) : jobs[name](cycle.isBusy);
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

function* refuse(inputs: Readonly<Record<string, Readonly<Slot>>>): Job {
  yield;
  requireGood(Object.entries(inputs));
}

/** For a command that does not count while another is at work. */
export const whenIdle =
  (begin: () => Job) =>
  (isBusy: boolean): Job | undefined =>
    isBusy ? undefined : begin();
