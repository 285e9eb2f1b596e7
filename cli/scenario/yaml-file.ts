// Reads the YAML of scenarios and exercises, and refuses what YAML would take for something other than it looks.
import { isPair, isScalar, LineCounter, parse, parseAllDocuments, visit, type Document, type Scalar } from 'yaml';
import { InputError, messageOf, quote, within } from '../../nodes/core/errors';
import { withoutFences } from '../../nodes/core/text';
import type { Value } from '../../nodes/core/values';
import { readText } from '../files';

const MAX_FILE_MB = 5;
const YAML_TAGS = 'tag:yaml.org,2002:';
const IN_QUOTES = 'Put a comparison in quotes, as in ">= 1"';
/** Below these keys, only a signal's type says whether `007` or `1.10` is a number or a text. */
const SIGNAL_VALUES = ['set', 'force', 'expect', 'always', 'never'];
const TEXTS = ['name', 'title', 'hint', 'topic', 'node'];
/** Below these keys all is the user's own data, in which YAML's types hold. */
const OWN_DATA = ['payload', 'command'];

/** JSON is YAML too. */
export function readDocuments(file: string): unknown[] {
  // YAML forbids tabs and no-break spaces where editors and web pages put them.
  const text = withoutFences(readText(file, MAX_FILE_MB))
    .replaceAll('\u00A0', ' ')
    .replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '  '));
  return within(file, () => parseDocuments(text)).filter((document) => document !== null);
}

/** What YAML makes of a value whose spelling was kept, for a signal that is no text. */
export function unspelled(value: Value): Value {
  if (typeof value !== 'string' || !/^[\w.+-]+$/.test(value) || !/^[+-]?\.?\w/.test(value)) return value;
  const read: unknown = parse(value);
  return typeof read === 'boolean' || (typeof read === 'number' && Number.isFinite(read)) ? read : value;
}

function parseDocuments(text: string): unknown[] {
  const lineCounter = new LineCounter();
  try {
    return parseAllDocuments(text, { lineCounter }).map((document): unknown => {
      if (document.errors[0]) throw document.errors[0];
      takeAsWritten(document, text, lineCounter);
      return document.toJS() as unknown;
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    const remedy = /:\s*[<>!]=?\s*-?\d/.test(text) ? IN_QUOTES : 'Fix the YAML there';
    throw new InputError(`${messageOf(error).split(':\n')[0] ?? ''}. ${remedy}.`);
  }
}

function takeAsWritten(document: Document, text: string, lines: LineCounter): void {
  const aliases = new Set<string>();
  visit(document, { Alias: (_, { source }) => void aliases.add(source) });
  visit(document, {
    Value(role, node, path) {
      const trap =
        node.tag !== undefined && !node.tag.startsWith(YAML_TAGS)
          ? `YAML drops ${quote(node.tag)}, because it begins with "!". Put the whole value in quotes, as in "!= 1".`
          : isScalar(node) && trapOf(node, text, aliases);
      if (trap) throw new InputError(`line ${lines.linePos(node.range?.[0] ?? 0).line}: ${trap}`);
      const keys = path.filter(isPair).map(({ key }) => String(key).trim().toLowerCase());
      if (isScalar(node) && role !== 'key') keepSpelling(node, keys);
    },
  });
}

function trapOf({ anchor, type, value, range }: Scalar, text: string, aliases: ReadonlySet<string>): string | false {
  const [start = 0, end = 0] = range ?? [];
  if (anchor !== undefined && !aliases.has(anchor))
    return `YAML drops ${quote(`&${anchor}`)}, because it begins with "&". Put the whole value in quotes.`;
  if ((type === 'BLOCK_FOLDED' || type === 'BLOCK_LITERAL') && value === '')
    return `YAML takes ${quote(text.slice(start, end).trim())} for an empty text. ${IN_QUOTES}.`;
  const dropped = type === 'PLAIN' && typeof value === 'string' && /^ +(#\d.*)/.exec(text.slice(end, end + 80))?.[1];
  return dropped
    ? `YAML drops ${quote(dropped)} as a comment. Put the whole value in quotes, or a space after "#".`
    : false;
}

function keepSpelling(scalar: Scalar, keys: readonly string[]): void {
  const { value, source } = scalar;
  if (source === undefined || (typeof value !== 'number' && typeof value !== 'boolean')) return;
  const isSignalValue = SIGNAL_VALUES.includes(keys.at(-2) ?? '');
  if (keys.slice(0, isSignalValue ? -1 : undefined).some((key) => OWN_DATA.includes(key))) return;
  if (isSignalValue ? String(value) !== source : TEXTS.includes(keys.at(-1) ?? '')) scalar.value = source;
}
