// biome-ignore lint/suspicious/noControlCharactersInRegex: colours and window titles are made of them
const TERMINAL_CODES = /\x1b(?:\[[\d;?]{0,40}[A-Za-z]|\][^\x07\x1b\n]{0,200}(?:\x07|\x1b\\))/g;

/** What a forum's code tags and fences are turned into. */
export const FENCE = '```';

/** Text from the bytes of a file, as any editor or shell saves it. */
export function decodeSaved(bytes: Uint8Array): string {
  const wide = utf16Order(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  const text = new TextDecoder().decode(bytes);
  // UTF-8 with a stray byte still has whole characters beyond ASCII; a code page has next to none.
  if (!text.includes('\ufffd') || /[\u0080-\ufffc]/.test(text)) return text;
  // Which code page it is doesn't matter: outside ASCII smartctl prints only the marks between groups of digits.
  return new TextDecoder('windows-1252').decode(bytes.map((byte) => (byte === 0xff ? 0x20 : byte)));
}

function utf16Order(bytes: Uint8Array): string | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no byte-order mark, ASCII still leaves a zero in every other byte.
  const sample = bytes.subarray(0, 400);
  const zeros = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > sample.length / 4) return 'utf-16le';
  return zeros(0) > sample.length / 4 ? 'utf-16be' : null;
}

/** Takes off what a terminal, a mail program or a forum adds. */
export function unwrapPasted(text: string): string {
  return text
    .replace(TERMINAL_CODES, '')
    .replace(/[\r\n]{5}[\r\n]*/g, '\n\n')
    .replace(/\r{0,2}\n|[\r\u0085\u2028\u2029]/g, '\n')
    .replace(/[\0\u200b\ufeff]|\u00ef\u00bb\u00bf/g, '')
    .replace(/\p{Zs}(?<! )|&nbsp;/gu, ' ')
    .replace(/`{3,}\w{0,12}(?=\s)|`{3,}|^~{3,}\w*|\[\/?code(=\w{1,12})?\]|<\/?(pre|code)>/gim, `\n${FENCE}\n`)
    .replace(/\n\n```\n/g, `\n${FENCE}\n`)
    .replace(/^[ \t]*>[ \t>]*/gm, '');
}
