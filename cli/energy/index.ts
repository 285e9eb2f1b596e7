import path from 'node:path';
import { InputError } from '../../nodes/core/errors';
import { fitMotion } from '../../nodes/energy/meter/fit';
import { TERM_NAMES, weightsOf } from '../../nodes/energy/meter/motion-model';
import { MAX_RECORDING_MB, readRecording } from '../../nodes/energy/meter/recording';
import { readTimingFile } from '../../nodes/energy/timing-file';
import { EXIT, parseParameters, subcommands, type Command } from '../command';
import { inColumns } from '../output';
import { readInput } from './input';
import { energyPlan } from './plan';

interface Result {
  json: object;
  rows: string[][];
  warnings: string[];
}

function fileCommand(name: string, help: string, maxMb: number, read: (text: string, file: string) => Result): Command {
  return {
    usage: `energy ${name} FILE [--json]`,
    help,
    run(args) {
      const { values, positionals } = parseParameters({
        args,
        options: { json: { type: 'boolean' } },
        allowPositionals: true,
      });
      const [file, other] = positionals;
      if (file === undefined || other !== undefined)
        throw new InputError(`Give one file: taktline energy ${name} FILE.`);
      const { json, rows } = readInput(file, maxMb, read);
      console.log(values.json ? JSON.stringify(json) : inColumns(rows, 1));
      return Promise.resolve(EXIT.fine);
    },
  };
}

const profile = fileCommand('profile', 'Reads a timing file, and prints its six times in seconds.', 1, (text) => {
  const { timing, warnings } = readTimingFile(text);
  return { json: timing, rows: Object.entries(timing).map(([name, seconds]) => [name, `${seconds} s`]), warnings };
});

const fit = fileCommand(
  'fit',
  "Fits an energy meter's coefficients to a robot's recording.",
  MAX_RECORDING_MB,
  (text, file) => {
    const { warnings, coefficients, rows, rmsErrorW } = fitMotion(readRecording(text, path.basename(file)));
    const unitOf = (term: string): string =>
      term.startsWith('dry') ? 'Nm' : term.startsWith('viscous') ? 'Nm s/rad' : 'W';
    const weights = weightsOf(coefficients);
    return {
      json: { ...coefficients, rows, rmsErrorW },
      rows: [
        ...TERM_NAMES.map((term, index) => [`${term} (${unitOf(term)})`, (weights[index] ?? 0).toFixed(3)]),
        [`RMS error over ${rows} rows (W)`, rmsErrorW.toFixed(3)],
      ],
      warnings,
    };
  },
);

export const energy = subcommands('energy', 'subcommand', { profile, plan: energyPlan, fit });
