import { readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { messageOf } from '../domain/format.ts';
import { codeOf, StartupError } from './startup-error.ts';

const ASSIGNMENT = String.raw`^[^\S\n]*(?:export\s+)?[\w.-]+(?:[^\S\n]*=|: )[^\S\n]*`;
const BARE_KEY = new RegExp(String.raw`(${ASSIGNMENT})(-----BEGIN [^\n\\]*\n[^]*?-----END [^\n]*-----)`, 'gm');
const BARE_VALUE = new RegExp(String.raw`(${ASSIGNMENT})((?:[^\s"'\x60#]|(?<==)#).*?)(?=\s*$|\s+#)`, 'gm');
const ENTRY = new RegExp(String.raw`${ASSIGNMENT}(?:"[^"]*"|'[^']*'|\x60[^\x60]*\x60)?.*`, 'gm');

function decode(bytes: Buffer): string {
  const start = bytes.subarray(0, 2).toString('hex');
  const isBigEndian = start === 'feff' || bytes[0] === 0;
  const isLittleEndian = start === 'fffe' || bytes[1] === 0;
  const encoding = isLittleEndian ? 'utf-16le' : isBigEndian ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes).replace(/\r+\n?/g, '\n');
}

/** dotenv would cut these short without a word: a key over several lines, and a password with a # in it. */
const quoteBareValues = (text: string): string =>
  text
    .replace(BARE_KEY, '$1`$2`')
    .replace(BARE_VALUE, (entry, start, value) => (value.includes('#') ? `${start}\`${value}\`` : entry));

/** dotenv skips what it can't read, and a setting that is skipped is a setting lost. */
function strayLine(text: string): number {
  const rest = text.replace(ENTRY, (entry) => entry.replace(/.+/g, ''));
  return rest.split('\n').findIndex((line) => /^\s*[^\s#]/.test(line)) + 1;
}

/** The variables of a .env file, however an editor saved it. None if there is no such file. */
export function readEnvFile(path: string): Record<string, string> {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    // A folder of that name is usually a Python environment.
    if (['ENOENT', 'EISDIR'].includes(codeOf(error))) return {};
    throw new StartupError(`Can't read ${path} (${messageOf(error)}). Let this user read it, or remove it.`);
  }
  const text = quoteBareValues(decode(bytes));
  const line = strayLine(text);
  if (line > 0) throw new StartupError(`Line ${line} of ${path} isn't NAME=value. Mend it, or start it with #.`);
  const variables = Object.entries(parse(text));
  const garbled = variables.find(([, value]) => value.includes('\uFFFD'));
  if (garbled) throw new StartupError(`${garbled[0]} in ${path} isn't UTF-8 text. Save the file as UTF-8.`);
  return Object.fromEntries(variables.map(([name, value]) => [name.toUpperCase(), value]));
}
