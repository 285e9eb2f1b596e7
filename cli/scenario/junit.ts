import { xmlText } from '../reports';
import type { Result } from './player';

const attribute = (text: string): string => `"${xmlText(text)}"`;

export function junitXml(suite: string, results: readonly Result[]): string {
  const counts = `tests="${results.length}" failures="${results.filter((result) => !result.passed).length}"`;
  const cases = results.flatMap(({ name, wallSeconds, failures, passed }) => [
    `    <testcase name=${attribute(name)} classname=${attribute(suite)} time="${wallSeconds}">`,
    ...(passed ? [] : [`      <failure message=${attribute(failures.map(({ message }) => message).join('; '))}/>`]),
    '    </testcase>',
  ]);
  const lines = [
    `<testsuites ${counts}>`,
    `  <testsuite name=${attribute(suite)} ${counts}>`,
    ...cases,
    '  </testsuite>',
    '</testsuites>',
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join('\n')}\n`;
}
