import { InputError, within } from '../../nodes/core/errors';
import { initialSettings } from '../../nodes/core/settings';
import type { ValueKind } from '../../nodes/links/powerlink/frame';
import { layoutColumns, type Layout } from '../../nodes/links/powerlink/layout';
import { parseParameters } from '../command';
import { isAmong } from '../reports';
import { STANDARD_INPUT } from './input';

export interface Options {
  file: string;
  json?: boolean;
  guard?: string;
  prefix?: string;
  cell?: string;
  csv?: string;
  /** For every node, without a guard. */
  layout: Layout;
}

/** From a flag such as `92` or `96:f32`. */
function fieldOf(name: 'position' | 'speed', flag: string | undefined): [offset: number, kind: ValueKind] {
  const [offset, kind] = [layoutColumns[`${name}At`], layoutColumns[`${name}Type`]];
  if (flag === undefined) return [offset.initial, kind.initial];
  const [at, type = kind.initial] = flag.split(/:(.*)/);
  return within(`--${name}`, () => [offset.parse(at, String), kind.parse(type.toLowerCase(), String)]);
}

export function readOptions(args: string[]): Options {
  const text = { type: 'string' } as const;
  const { values, positionals } = parseParameters({
    args,
    options: {
      json: { type: 'boolean' },
      guard: text,
      prefix: text,
      cell: text,
      csv: text,
      position: text,
      speed: text,
    },
    allowPositionals: true,
  });
  const [[file, other], { position, speed, guard, csv }] = [positionals, values];
  if (file === undefined || other !== undefined) throw new InputError('Give one file: taktline capture FILE.');
  if ((position ?? speed) !== undefined && (guard !== undefined || csv === undefined))
    throw new InputError(
      "--position and --speed go with --csv alone. For --guard, set them in the flow's POWERLINK listener.",
    );
  if ((values.prefix ?? values.cell) !== undefined && guard === undefined)
    throw new InputError('--prefix and --cell choose a guard. Name its flow file with --guard.');
  if (csv === '-') throw new InputError('--csv cannot go to standard output, which has the summary. Name a file.');
  if (isAmong(csv, [file === STANDARD_INPUT ? 0 : file, guard ?? '']))
    throw new InputError('--csv names a file that is to be read. Give it another name.');

  const [[positionAt, positionType], [speedAt, speedType]] = [fieldOf('position', position), fieldOf('speed', speed)];
  const layout = { ...initialSettings(layoutColumns), drive: '', positionAt, positionType, speedAt, speedType };
  return { ...values, file, layout };
}
