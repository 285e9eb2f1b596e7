import type { Job } from '../../core/command';
import { InputError, quote, type Problem } from '../../core/errors';
import { isRecord, own } from '../../core/records';
import { linkError, robotError } from '../errors';
import { isPolyScopeX } from '../protocol/modes';
import type { ApiReply, ApiRequest } from '../protocol/stream';
import { DASHBOARD_COMMANDS, type DashboardCommand, type DashboardCommandName } from './dashboard-commands';
import { Replies } from './replies';
import type { Robot } from './robot';

const LINE = /([^\n]*)\n/;
const [FORBIDDEN, UNKNOWN] = [[403], [404, 405]];
/** So that both kinds of controller answer alike. */
const API_WORDS = { REMOTE: 'true', LOCAL: 'false' };

/** Gives a command, and waits until it has taken effect. Returns the answer. */
export function* dashboard(robot: Robot, name: DashboardCommandName, argument = ''): Job<string> {
  const command: DashboardCommand = DASHBOARD_COMMANDS[name];
  if (command.takesArgument && !/^\P{Cc}+$/u.test(argument))
    throw new InputError(`"${command.line}" takes one line of text, and got ${quote(argument)}. Mend the argument.`);
  // RTDE tells which kind of controller it is. Without it, the Dashboard server is worth a try.
  while (!robot.sample && !robot.problem) yield;
  const untilMs = robot.nowMs + 1000 * robot.settings.commandTimeoutS;
  const answer = yield* (robot.version && isPolyScopeX(robot.version) ? overApi : overServer)(robot, command, argument);
  for (; robot.sample && command.isReached?.(robot.sample) === false; yield) {
    if (robot.nowMs > untilMs)
      throw robotError('timeout', `The robot accepted "${command.line}", but did not get there. Look at its pendant.`);
  }
  return answer;
}

function* overServer(robot: Robot, { line, takesArgument, success }: DashboardCommand, argument: string): Job<string> {
  const replies = new Replies(robot, 'dashboard');
  try {
    yield* replies.next(LINE);
    const reply = yield* replies.ask(takesArgument ? `${line} ${argument}` : line, LINE);
    const match = success.exec(reply);
    if (match) return match[1] ?? reply;
    throw /Remote Control/i.test(reply)
      ? robotError('notRemote')
      : robotError('refused', `The robot refuses "${line}": ${reply}`);
  } finally {
    replies.end();
  }
}

function* request(robot: Robot, asked: ApiRequest): Job<ApiReply> {
  const outcomes: (ApiReply | Problem)[] = [];
  const untilMs = robot.nowMs + 1000 * robot.settings.commandTimeoutS;
  robot.later(() => robot.network.request(asked, untilMs - robot.nowMs, (outcome) => outcomes.push(outcome)));
  while (outcomes.length === 0 && !robot.connection?.failure) yield;
  const [outcome] = outcomes;
  if (outcome && 'status' in outcome) return outcome;
  throw linkError(outcome ?? robot.problem);
}

function* overApi(robot: Robot, command: DashboardCommand, argument: string): Job<string> {
  for (const asked of command.api?.(argument, robot.sample) ?? []) {
    const { status, body } = yield* request(robot, asked);
    const { mode, state, name, message } = isRecord(body) ? body : {};
    const said =
      [asked.method === 'GET' && (mode ?? state ?? name), message]
        .find((each) => typeof each === 'string')
        ?.slice(0, 500) ?? '';
    if (FORBIDDEN.includes(status)) throw robotError('notRemote');
    if (status < 300) return own(API_WORDS, said) ?? said;
    if (!UNKNOWN.includes(status))
      throw robotError('refused', `The robot refuses "${command.line}" (HTTP ${status}): ${said}`);
  }
  const version = robot.version?.slice(0, 2).join('.') ?? '';
  throw robotError(
    'refused',
    `PolyScope X ${version} has no "${command.line}", or does not find what it names. Check that, or do it at the pendant.`,
  );
}
