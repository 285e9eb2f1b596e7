// The robot's side of the function block: a URScript program around the user's functions.
import { FROM_ROBOT, TO_ROBOT, USER_DATA, watchdogLine, type Bases } from '../client/registers';

/** A function's own codes are above 0. */
export const RESULT = { fine: 0, unknown: -1, stopped: -2 } as const;
/** The functions for jogging: to the target in reals 0 to 5, at the speed in real 6. */
export const JOG = { joints: -1, line: -2 } as const;

export interface Dispatcher {
  script: string;
  /** Says where a line of the script is, in the terms of the dialog. */
  nameLine: (line: number) => string;
}

export type Wiring = Bases & { watchdogMs: number };

const listOf = (count: number, element: string): string => `[${new Array<string>(count).fill(element).join(', ')}]`;
const SIX_REALS = [0, 1, 2, 3, 4, 5].map((index) => `user_real[${index}]`).join(', ');

function helpers({ firstBit, firstInt, firstReal }: Wiring): string {
  const answer = (kind: string, word: string, first: number, count: number): string => `def answer_${kind}(n, value):
  if n >= 0 and n < ${count}:
    write_output_${word}_register(${first} + n, value)
  end
end`;
  return `# Made by Taktline. The flow starts, calls and stops it through RTDE registers.
global user_bool = ${listOf(USER_DATA.bools, 'False')}
global user_int = ${listOf(USER_DATA.ints, '0')}
global user_real = ${listOf(USER_DATA.reals, '0.0')}
global takt_result = 0
def user_pose():
  return p[${SIX_REALS}]
end
def user_joints():
  return [${SIX_REALS}]
end
${answer('bool', 'boolean', firstBit, USER_DATA.bools)}
${answer('int', 'integer', firstInt, USER_DATA.ints)}
${answer('real', 'float', firstReal, USER_DATA.reals)}
def fail(code):
  takt_result = code
end
def unknown_function():
  takt_result = ${RESULT.unknown}
end`;
}

function mainLoop(wiring: Wiring): string {
  const { firstBit, firstInt, firstReal } = wiring;
  const bit = (name: keyof typeof TO_ROBOT.bit): string =>
    `read_input_boolean_register(${firstBit + TO_ROBOT.bit[name]})`;
  const int = (name: keyof typeof TO_ROBOT.int): string =>
    `read_input_integer_register(${firstInt + TO_ROBOT.int[name]})`;
  const flag = (name: keyof typeof FROM_ROBOT.bit, value: string): string =>
    `write_output_boolean_register(${firstBit + FROM_ROBOT.bit[name]}, ${value})`;
  const tell = (name: keyof typeof FROM_ROBOT.int, value: string): string =>
    `write_output_integer_register(${firstInt + FROM_ROBOT.int[name]}, ${value})`;
  return `global takt_function = 0
global takt_call = 0
global takt_thread = 0
global takt_is_running = False
global takt_has_returned = False

thread takt_work():
  if takt_function == ${JOG.joints}:
    movej(user_joints(), a=1.4, v=user_real[6])
  elif takt_function == ${JOG.line}:
    movel(user_pose(), a=0.8, v=user_real[6])
  else:
    run_function(takt_function)
  end
  takt_has_returned = True
end

# All of a call arrives in one cycle, and is copied in that cycle.
def takt_accept():
  local n = 0
  while n < ${USER_DATA.bools}:
    user_bool[n] = read_input_boolean_register(${firstBit} + n)
    write_output_boolean_register(${firstBit} + n, False)
    if n < ${USER_DATA.ints}:
      user_int[n] = read_input_integer_register(${firstInt} + n)
      user_real[n] = read_input_float_register(${firstReal} + n)
      write_output_integer_register(${firstInt} + n, 0)
      write_output_float_register(${firstReal} + n, 0.0)
    end
    n = n + 1
  end
  takt_call = ${int('call')}
  takt_function = ${int('functionId')}
  takt_result = ${RESULT.fine}
  takt_has_returned = False
  takt_is_running = True
  ${flag('done', 'False')}
  ${flag('running', 'True')}
  ${tell('accepted', 'takt_call')}
  takt_thread = run takt_work()
end

def takt_finish():
  takt_is_running = False
  ${tell('result', 'takt_result')}
  ${flag('running', 'False')}
  ${flag('done', `takt_result == ${RESULT.fine}`)}
  ${tell('finished', 'takt_call')}
end

def takt_abort():
  if takt_is_running:
    kill takt_thread
    end_freedrive_mode()
    stopj(4.0)
  end
  takt_call = ${int('call')}
  takt_result = ${RESULT.stopped}
  takt_finish()
end

while not ${bit('startProgram')}:
  sync()
end
${watchdogLine(wiring)}
global takt_session = ${int('session')}
global takt_heartbeat = 0
# Registers keep old values, so the call that is there now counts as handled.
takt_abort()
${tell('accepted', 'takt_call')}
${tell('session', 'takt_session')}
while ${bit('startProgram')} and ${int('session')} == takt_session:
  if takt_is_running and takt_has_returned:
    join takt_thread
    takt_finish()
  elif ${bit('stop')}:
    if takt_is_running or ${int('call')} != takt_call:
      takt_abort()
    end
  elif ${bit('doneReset')}:
    ${flag('done', 'False')}
  elif ${bit('start')} and not takt_is_running:
    if ${int('call')} != takt_call and not ${bit('pause')}:
      takt_accept()
    end
  end
  takt_heartbeat = (takt_heartbeat + 1) % 1000000
  ${tell('heartbeat', 'takt_heartbeat')}
  sync()
end
takt_abort()`;
}

/** The robot takes `end` at the start of a line for the end of the program, so all within is indented. */
export function dispatcherFor(functions: string, wiring: Wiring): Dispatcher {
  const [before = [], own = [], after = []] = [helpers(wiring), functions.trimEnd(), mainLoop(wiring)].map((part) =>
    part.split(/\r\n?|\n/),
  );
  const body = [...before, ...own, ...after].map((line) => (line === '' ? line : `  ${line}`));
  const firstOwnLine = before.length + 2;
  return {
    script: ['def taktline():', ...body, 'end', ''].join('\n'),
    nameLine: (line) =>
      line >= firstOwnLine && line < firstOwnLine + own.length
        ? `Line ${line - firstOwnLine + 1} of the functions`
        : `Line ${line} of the whole program`,
  };
}
