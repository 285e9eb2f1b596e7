import { messageOf } from '../../nodes/core/errors';
import { xmlText } from '../reports';
import type { Result } from './player';

const attribute = (text: string): string => `"${xmlText(text)}"`;

/** `refused` is the scenario that could not be played, and so ended the check. */
export function junitXml(
  suite: string,
  results: readonly Result[],
  refused?: { name: string; error: unknown },
): string {
  const failed = results.filter((result) => !result.passed).length;
  const counts = `tests="${results.length + (refused ? 1 : 0)}" failures="${failed}"${refused ? ' errors="1"' : ''}`;
  const cases = results.flatMap(({ name, wallSeconds, failures, passed }) => [
    `    <testcase name=${attribute(name)} classname=${attribute(suite)} time="${wallSeconds}">`,
    ...(passed ? [] : [`      <failure message=${attribute(failures.map(({ message }) => message).join('; '))}/>`]),
    '    </testcase>',
  ]);
  if (refused)
    cases.push(
      `    <testcase name=${attribute(refused.name)} classname=${attribute(suite)}>`,
      `      <error message=${attribute(messageOf(refused.error))}/>`,
      '    </testcase>',
    );
  const lines = [
    `<testsuites ${counts}>`,
    `  <testsuite name=${attribute(suite)} ${counts}>`,
    ...cases,
    '  </testsuite>',
    '</testsuites>',
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join('\n')}\n`;
}
