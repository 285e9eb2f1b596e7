import { parseDigits } from '../../nodes/cnc/excellon';
import { PLAIN_SETUP } from '../../nodes/cnc/gcode/setup';
import { ZERO, type Point } from '../../nodes/cnc/geometry';
import { remarkText } from '../../nodes/cnc/problems';
import { MAX_PROGRAM_MB } from '../../nodes/cnc/program/limits';
import { Preview } from '../../nodes/cnc/program/preview';
import { readingSettings, type ReadingSettings } from '../../nodes/cnc/program/settings';
import { codeOf } from '../../nodes/cnc/program/source';
import { finish } from '../../nodes/cnc/work';
import { InputError, within } from '../../nodes/core/errors';
import { mapValues } from '../../nodes/core/records';
import { EXIT, parseParameters, type Command } from '../command';
import { readText } from '../files';
import { inColumns, warn } from '../output';
import { Report, requireNoInput } from '../reports';
import { svgOf } from './picture';
import { summarise } from './summary';

const FLAGS: Partial<Record<keyof ReadingSettings, string>> = {
  ...{ units: 'units', dwellUnit: 'dwell-unit', peckClearanceMm: 'peck-clearance' },
  ...{ drillUnits: 'drill-units', drillZeros: 'drill-zeros', drillDigits: 'drill-digits', drillDepthMm: 'drill-depth' },
};

const rounded = (mm: number): number => Number(mm.toFixed(6)) || 0;
const xyz = ({ x, y, z }: Readonly<Point>): number[] => [x, y, z].map(rounded);

interface Options {
  file: string;
  settings: ReadingSettings;
  isJson: boolean;
  svg: string | undefined;
  skipsSlashedLines: boolean;
}

function readOptions(args: string[]): Options {
  const texts = Object.fromEntries(Object.values(FLAGS).map((flag) => [flag, { type: 'string' as const }]));
  const options = {
    ...texts,
    svg: { type: 'string' },
    json: { type: 'boolean' },
    'block-delete': { type: 'boolean' },
  } as const;
  const { values, positionals } = parseParameters({ args, options, allowPositionals: true });
  const given: Record<string, unknown> = values;
  const [file] = positionals;
  if (file === undefined || positionals.length > 1)
    throw new InputError('Give one file of G-code or Excellon. See --help.');
  const settings = mapValues(readingSettings, (field, name) => {
    const flag = FLAGS[name] ?? '';
    return within(`--${flag}`, () => field.parse(given[flag] ?? field.initial, String));
  }) as ReadingSettings;
  within('--drill-digits', () => parseDigits(settings.drillDigits));
  requireNoInput(values.svg, [file]);
  return {
    file,
    settings,
    isJson: values.json ?? false,
    svg: values.svg,
    skipsSlashedLines: values['block-delete'] ?? false,
  };
}

export const gcode: Command = {
  usage: 'gcode FILE [--json] [--svg FILE] [--units mm|inch] [--block-delete] [...]',
  help: `Decodes G-code or an Excellon drill file, from X0 Y0 Z0 with zero offsets. Results are in mm.
  --json            one line of JSON in place of the table
  --svg             draws the tool path from above
  --units           of a program without G20 or G21 (default: mm)
  --block-delete    skips the lines that begin with /
  --dwell-unit      of P in G4 and G82: s or ms (default: s)
  --peck-clearance  of G73 and G83 (default: ${PLAIN_SETUP.peckClearanceMm})
  --drill-units     of a drill file: mm or inch, in place of what it says
  --drill-zeros     those that its numbers keep: leading or trailing
  --drill-digits    before and after the point, such as 2:4
  --drill-depth     of its holes (default: ${readingSettings.drillDepthMm.initial})`,
  run(args) {
    const { file, settings, isJson, svg, skipsSlashedLines } = readOptions(args);
    const source = readText(file, MAX_PROGRAM_MB);
    if (source.trim() === '') throw new InputError(`${file} is empty. Give G-code or an Excellon drill file.`);
    const setup = { ...PLAIN_SETUP, ...settings, skipsSlashedLines };
    const preview = svg === undefined ? undefined : new Preview(setup.tool);
    const code = within(file, () => finish(codeOf(source, settings)));
    const summary = within(file, () => summarise(code.text, setup, preview?.add.bind(preview)));
    const { feedBox, holes } = summary;
    // A drill file has no feed moves of its own, so its box is that of its holes.
    if (code.slots) for (const { x, y } of holes) feedBox.add({ ...ZERO, x, y });
    if (feedBox.isEmpty) feedBox.add(ZERO);
    if (svg !== undefined && preview) new Report(svg).write(svgOf(preview));

    const result = {
      ...mapValues(
        { feedLength: summary.feedLength, rapidLength: summary.rapidLength, dwellSeconds: summary.dwellSeconds },
        rounded,
      ),
      feedBox: { min: xyz(feedBox.min), max: xyz(feedBox.max) },
      finalPosition: xyz(summary.finalPosition),
      holes: holes.map((hole) => mapValues(hole, rounded)),
      slots: code.slots,
      warnings: [...code.warnings, ...summary.warnings].map(remarkText),
    };
    if (isJson) console.log(JSON.stringify(result));
    else {
      const place = (point: number[]): string =>
        point.map((mm, index) => `${'XYZ'.charAt(index)}${Number(mm.toFixed(3))}`).join(' ');
      const rows = [
        ['Feed moves', `${result.feedLength.toFixed(1)} mm`],
        ['Rapid moves', `${result.rapidLength.toFixed(1)} mm`],
        ['Dwell', `${result.dwellSeconds} s`],
        ['Holes', String(holes.length)],
        ['Work from', place(result.feedBox.min)],
        ['Work to', place(result.feedBox.max)],
        ['Ends at', place(result.finalPosition)],
      ];
      console.log(inColumns(rows, Infinity));
      warn(file, result.warnings);
    }
    return Promise.resolve(EXIT.fine);
  },
};
