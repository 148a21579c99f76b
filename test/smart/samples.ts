import { readFileSync } from 'node:fs';
import { decodeSaved } from '../../src/domain/saved-text.ts';
import { inspectText } from '../../src/parsers/saved/inspection.ts';

/** Made-up reports, one for each kind that has been judged wrongly. Their verdicts are model-labelled. */
export const fieldPath = (name) => new URL(`../fixtures/field-reports/${name}`, import.meta.url).pathname;
export const fieldReport = (name) => readFileSync(fieldPath(`${name}.txt`), 'utf8');
export const EXPECTED = Object.entries(JSON.parse(readFileSync(fieldPath('expected.json'), 'utf8'))).map(
  ([file, expected]) => [file.replace('.txt', ''), expected],
);

export const inspected = (input, policy = 'new') => inspectText(decodeSaved(Buffer.from(input)), policy);

/** "fail PENDING SECTORS", "warn helium wear" or "pass". */
export function summary(input, policy = 'new') {
  const { verdict, problem, findings } = inspected(input, policy);
  const why = verdict === 'fail' ? [findings[0].reason] : findings.map(({ key }) => key);
  return [verdict, ...(problem ? [problem] : why)].join(' ');
}

const wrappedAt = (width) => (text) =>
  text.replace(new RegExp(`(?=.{${width + 1}})(.{0,${width - 1}}\\S) +(?=\\S)`, 'g'), '$1\n');

/** What happens to a report on its way from a seller. */
export const PASTES = {
  'a wrap at 72 columns': wrappedAt(72),
  'a wrap at 78 columns, quoted': (text) => wrappedAt(78)(text).replace(/^/gm, '> '),
  'hyphens made dashes': (text) => text.replaceAll('-', '\u2013'),
  "a word processor's dashes and quotes": (text) =>
    text
      .replace(/-{2,3}/g, '\u2014')
      .replaceAll(' - ', ' \u2013 ')
      .replace(/"([^"\n]*)"/g, '\u201c$1\u201d'),
  'spaces run together': (text) => text.replace(/ +/g, ' '),
};
