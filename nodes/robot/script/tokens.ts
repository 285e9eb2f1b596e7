import { quote } from '../../core/errors';
import { ScriptError, type Place } from './syntax';

export interface Token extends Place {
  kind: 'word' | 'number' | 'string' | 'symbol' | 'newline' | 'end';
  text: string;
}

const TOKEN =
  /(?<word>[A-Za-z_]\w*)|(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?<string>"[^"]*")|(?<symbol>[=!<>]=|[-+*/%<>=()[\],:])|#.*|\S/g;

/** A line goes on while a bracket is open. Lines that begin with `$` are the pendant's labels. */
function tokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  const lines = source.split(/\r?\n/);
  lines.forEach((text, index) => {
    for (const match of /^\s*\$/.test(text) ? [] : text.matchAll(TOKEN)) {
      const place = { line: index + 1, column: match.index + 1 };
      const kind = (['word', 'number', 'string', 'symbol'] as const).find((each) => match.groups?.[each] !== undefined);
      if (match[0].startsWith('#')) continue;
      if (!kind) throw new ScriptError(place, `syntax error: ${quote(match[0])} is not known here`);
      if (kind === 'symbol') depth += Number('(['.includes(match[0])) - Number(')]'.includes(match[0]));
      tokens.push({ ...place, kind, text: match[0] });
    }
    if (depth <= 0 && tokens.length > 0 && tokens.at(-1)?.kind !== 'newline')
      tokens.push({ kind: 'newline', text: '\n', line: index + 1, column: text.length + 1 });
  });
  return tokens;
}

/** Reads a script's tokens one by one. */
export class Tokens {
  private readonly all: Token[];
  private readonly end: Token;
  private index = 0;

  constructor(source: string) {
    this.all = tokensOf(source);
    this.end = { kind: 'end', text: '', line: this.all.at(-1)?.line ?? 1, column: 1 };
  }

  peek(ahead = 0): Token {
    return this.all[this.index + ahead] ?? this.end;
  }

  next(): Token {
    return this.all[this.index++] ?? this.end;
  }

  /** Takes it if it comes next. */
  accept(...texts: string[]): Token | undefined {
    return texts.includes(this.peek().text) ? this.next() : undefined;
  }

  expect(text: string): Token {
    return this.accept(text) ?? this.refuse(text === '\n' ? 'the end of the line' : quote(text));
  }

  refuse(expected: string): never {
    const token = this.peek();
    const found =
      token.kind === 'end'
        ? 'the end of the script'
        : token.kind === 'newline'
          ? 'the end of the line'
          : quote(token.text);
    throw new ScriptError(token, `syntax error: expected ${expected}, but found ${found}`);
  }
}
