import { count } from '../smartctl/fields.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: colours and window titles are made of them
const TERMINAL_CODES = /\x1b(?:\[[\d;?]{0,40}[A-Za-z]|\][^\x07\x1b\n]{0,200}(?:\x07|\x1b\\))/g;

/** What a forum's code tags and fences are turned into. */
export const FENCE = '```';

/** Takes off what a terminal, a mail program, a word processor or a forum adds. */
export function unwrapPasted(text: string): string {
  const unwrapped = text
    .replace(TERMINAL_CODES, '')
    .replace(/[\r\n]{5}[\r\n]*/g, '\n\n')
    .replace(/\r{0,2}\n|[\r\u0085\u2028\u2029]|<br ?\/?>\r?\n?/g, '\n')
    .replace(/[\0\u200b\ufeff]|\u00ef\u00bb\u00bf/g, '')
    .replace(/\p{Zs}(?<! )|&nbsp;/gu, ' ')
    .replace(/`{3,}\w{0,12}(?=\s)|`{3,}|^~{3,}\w*|\[\/?code(=\w{1,12})?\]|<\/?(pre|code)>/gim, `\n${FENCE}\n`)
    .replace(/\n\n```\n/g, `\n${FENCE}\n`)
    .replace(/^[ \t]*>[ \t>]*/gm, '');
  return undoTypography(unwrapped);
}

const FLAG_LETTERS = [...'POSRCK'];

/** A word processor makes one dash of two or three hyphens, so the letters of -x's flags are put back in their places. */
function undoTypography(text: string): string {
  const plain = text.replace(/[\u2010-\u2015\u2212\ufe63\uff0d]/g, '-').replace(/[\u201c\u201d]/g, '"');
  if (plain === text) return text;
  return plain.replace(
    /^([ \t]{0,40}\d{1,3}[ \t]{1,8}[\w/-]{1,40}[ \t]{1,40})([POSRCK-]{1,6})(?=\+?[ \t]{1,8}\d{3}[ \t])/gm,
    (_, start, flags) => start + FLAG_LETTERS.map((letter) => (flags.includes(letter) ? letter : '-')).join(''),
  );
}

/** What begins a line in any report that is read. */
const LINE_STARTS = new RegExp(
  [
    '(Device Model|Model Number|Serial [Nn]umber|Firmware Version|Health Status|Power On Hours) ?:',
    '(Critical Warning|Available Spare|Current Drive Temperature|Error counter log):',
    '(critical_warning|percentage_used|media_errors)[ \\t]{0,60}:',
    'START OF [A-Z ]{1,20}SECTION|overall-health|ATTRIBUTE_NAME|Test_Description|Attribute Name',
    '\\d [\\w/-]{3,30} {1,30}(0x[\\da-f]{4}|[P-][O-][S-][R-][C-][K-]) {1,5}\\d{3} ',
    '# ?\\d\\d? {1,3}(Short|Extended|Background) ',
    ' [\\d_]{3} [\\dA-F]{12} ',
  ].join('|'),
  'g',
);
const ROW_AFTER_A_ROW = /(RAW_VALUE|[\d)]) +\d{1,3} [A-Za-z][\w/-]{2,30} {1,30}0x[\da-f]{4} {1,5}\d{3} /;

/** Whether lines have run together, as in a chat box or a web form. Rows can't be told apart safely then. */
export const hasLostLineBreaks = (text: string): boolean =>
  text.split('\n').some((line) => {
    const start = line.slice(0, 20_000).replace(/ +/g, ' ');
    return count(start, LINE_STARTS) > 1 || ROW_AFTER_A_ROW.test(start);
  });
