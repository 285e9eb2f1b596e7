import path from 'node:path';
import { InputError } from '../nodes/core/errors';
import type { SavedNode } from '../nodes/host/flow/saved';
import { EXIT, parseParameters, type Command } from './command';
import { readFlow } from './files';
import { Report, requireNoInput } from './reports';
import { readScenarios, type Scenario } from './scenario/format';
import { junitXml } from './scenario/junit';
import { playScenario, type Result } from './scenario/player';
import type { VirtualLab } from './scenario/virtual-lab';

function describe({ name, passed, failures, simulatedSeconds, wallSeconds }: Result): string {
  const heading = `${passed ? 'pass' : 'FAIL'}  ${name} (${simulatedSeconds} s simulated in ${wallSeconds.toFixed(2)} s)`;
  const lines = [...failures.map(({ message }) => message), ...new Set(failures.flatMap(({ hint }) => hint ?? []))];
  return [heading, ...lines.map((line) => `      ${line}`)].join('\n');
}

async function play(
  lab: VirtualLab,
  flowFile: string,
  flow: readonly SavedNode[],
  scenario: Scenario,
  traceFile?: Report,
): Promise<Result> {
  const cell = await lab.load(flow, scenario).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(`${flowFile}: ${error.message}`) : error;
  });
  const onChange = (change: object): void => {
    traceFile?.write(`${JSON.stringify({ scenario: scenario.name, ...change })}\n`);
  };
  return playScenario(scenario, cell, onChange);
}

export const check: Command = {
  usage: 'check FLOW SCENARIO... [--json] [--junit FILE] [--trace FILE]',
  help: `Runs scenarios against a flow in virtual time. Exit status: 0 passed, 1 failed, 2 bad input.
  --json   prints a line of JSON per scenario, and nothing else
  --junit  writes a JUnit XML report
  --trace  writes every change of every signal, a line of JSON each`,
  async run(parameters) {
    const { values, positionals } = parseParameters({
      args: parameters,
      allowPositionals: true,
      options: { json: { type: 'boolean' }, junit: { type: 'string' }, trace: { type: 'string' } },
    });
    const [flowFile, ...scenarioFiles] = positionals;
    if (flowFile === undefined || scenarioFiles.length === 0)
      throw new InputError(`Give a flow and a scenario: taktline ${this.usage}`);
    const flow = readFlow(flowFile);
    const scenarios = scenarioFiles.flatMap(readScenarios);
    const [junitFile, traceFile] = [values.junit, values.trace].map((file) => {
      requireNoInput(file, positionals);
      return file === undefined ? undefined : new Report(file);
    });

    // Standard output is ours alone, whatever the flow's own nodes print.
    const print = (text: string): boolean => process.stdout.write(`${text}\n`);
    console.log = console.info = console.debug = console.error;
    const lab = await (await import('./scenario/virtual-lab.js')).VirtualLab.open(flow);
    const results: Result[] = [];
    const suite = path.basename(flowFile);
    try {
      for (const scenario of scenarios) {
        const result = await play(lab, flowFile, flow, scenario, traceFile);
        results.push(result);
        print(values.json ? JSON.stringify(result) : describe(result));
      }
    } catch (error) {
      junitFile?.write(junitXml(suite, results, { name: scenarios[results.length]?.name ?? '', error }));
      throw error;
    } finally {
      await lab.close();
    }

    const failed = results.filter((result) => !result.passed).length;
    for (const warning of lab.warnings) console.error(`warning: ${warning}`);
    if (!values.json) print(`${results.length - failed} passed, ${failed} failed`);
    junitFile?.write(junitXml(suite, results));
    return failed === 0 ? EXIT.fine : EXIT.failed;
  },
};
