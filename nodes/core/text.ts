/** Decodes a file in any encoding that editors and spreadsheets commonly save. A guess is Windows-1252. */
export function decodeText(bytes: Uint8Array): { text: string; isGuess: boolean } {
  const as = (encoding: string, fatal = false): string => new TextDecoder(encoding, { fatal }).decode(bytes);
  // Without a byte-order mark, UTF-16 shows in the zero half of its first character.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return { text: as('utf-16le'), isGuess: false };
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) return { text: as('utf-16be'), isGuess: false };
  try {
    return { text: as('utf-8', true), isGuess: false };
  } catch {
    return { text: as('windows-1252'), isGuess: true };
  }
}

/** Blanks the fences of a block that was copied from a Markdown page. Lines keep their numbers. */
export function withoutFences(text: string): string {
  return text.replace(/^```\w*[ \t]*$/gm, '');
}

/** Tells spreadsheets that a file is UTF-8. */
export const BYTE_ORDER_MARK = '\uFEFF';

/** A text that a spreadsheet would run as a formula. In CSV it is written with a leading apostrophe. */
export const FORMULA = /^[=+\-@\t\r]/;
