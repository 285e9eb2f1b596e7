import { download } from '../../../../dashboards/common/download';
import { el } from '../../../../dashboards/common/dom';
import { initialSettings, type Settings } from '../../../core/settings';
import { robotDevice, type RobotSettings } from '../../../robot/device';
import { dispatcherFor, type Dispatcher } from '../../../robot/function-block/dispatcher';
import { link } from '../../../robot/script/linking';
import { parseScript } from '../../../robot/script/parser';
import { ScriptError } from '../../../robot/script/syntax';
import { BUILTINS } from '../../../robot/sim/builtins';
import { smallButton } from '../controls';
import type { Panel } from '.';

/** A real robot knows more of URScript, so this is no reason to refuse a deploy. */
function simulatorsObjection(functions: string, { script, nameLine }: Dispatcher): string {
  let name = (line: number): string =>
    `Line ${Math.min(line - 1, functions.trimEnd().split('\n').length)} of the functions`;
  try {
    // On their own first, so that a missing `end` is not blamed on what follows them.
    parseScript(`def functions():\n${functions}\nend\n`);
    name = nameLine;
    link(parseScript(script), BUILTINS);
    return '';
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    return `The simulator cannot run this. ${name(error.place.line)}: ${error.message}`;
  }
}

/** Checks a function block's script as it is typed, and offers the whole program as a file. */
export function robotProgram(
  values: Record<string, unknown>,
  _changed: () => void,
  device: () => Settings | undefined,
): Panel {
  const verdict = el('span', { role: 'status' });
  const dispatcher = (): Dispatcher =>
    dispatcherFor(String(values.functions), (device() ?? initialSettings(robotDevice.settings)) as RobotSettings);
  // A Script node of the pendant only defines what it is given.
  const save = (): void =>
    download(
      'taktline.script',
      dispatcher().script + (values.program === 'pendant' ? 'taktline()\n' : ''),
      'text/plain',
    );
  function follow(): boolean {
    const objection = simulatorsObjection(String(values.functions), dispatcher());
    Object.assign(verdict, {
      textContent: objection || 'The simulator can run this.',
      className: objection ? 'takt-refusal' : 'takt-hint',
    });
    return false;
  }
  follow();
  return {
    element: el(
      'div',
      { className: 'takt-buttons' },
      smallButton('download', 'Download the whole program', save, 'download'),
      verdict,
    ),
    follow,
  };
}
