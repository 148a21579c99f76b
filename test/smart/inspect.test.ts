import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { BURNIN } from '../support/command.ts';
import { ataJson, ataText, farmText, nvmeText, scsiText } from './outputs.ts';
import { inspected } from './samples.ts';

const FAILING = [
  ataText({ raw: { 198: 8 } }),
  scsiText({ uncorrected: 3 }),
  nvmeText({ errors: '1,421' }),
  ataJson({ 197: 2 }),
];
const HEALTHY = [ataText(), scsiText(), nvmeText(), ataJson()];

test('the samples get their verdicts', () => {
  expect(FAILING.map((text) => inspected(text).verdict)).toEqual(Array(4).fill('fail'));
  expect(HEALTHY.map((text) => inspected(text).verdict)).toEqual(Array(4).fill('pass'));
});

test.each(
  Object.entries({
    'a BOM': (text) => `\ufeff${text}`,
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16 with no BOM': (text) => Buffer.from(text, 'utf16le').swap16(),
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    'a code page': (text) => Buffer.from(text.replace(/(?<=\d),(?=\d)/g, '\u00a0'), 'latin1'),
    'another locale': (text) => text.replace(/(?<=\d),(?=\d)/g, '\u2019'),
    'a coloured prompt': (text) => `\x1b[32mme@nas\x1b[0m:~$ sudo smartctl -a /dev/sda\n${text}me@nas:~$ `,
    indentation: (text) => text.replace(/^/gm, '\u00a0   '),
    'a quoted mail': (text) => text.replace(/^/gm, '> '),
    'a code fence': (text) => `Any good?\n\`\`\`text\n${text.trim()}\n\`\`\`\nThanks`,
    'code tags': (text) => `[CODE]${text.trim()}[/CODE]`,
  }),
)('%s changes nothing', (_, save) => {
  for (const text of [...FAILING, ...HEALTHY]) expect(inspected(save(text))).toEqual(inspected(text));
});

test.each([
  ['', /empty/],
  ['Dear buyer, all PASSED', /not output of smartctl/],
  ['{"name": "something else"}', /not output of smartctl/],
  [ataJson().slice(0, -20), /cut short/],
  [ataText().split('194 ')[0], /cut short/],
  [ataText() + FAILING[0], /more than one/],
  [ataJson() + FAILING[3], /more than one/],
  [ataJson() + FAILING[1], /more than one/],
  [ataText() + farmText(30, 'ZT0002BB'), /more than one/],
])('input %# is unknown, with the cause', (text, cause) => {
  expect(inspected(text)).toMatchObject({ verdict: 'unknown', problem: expect.stringMatching(cause) });
});

test('a stray byte does not spoil the rest of a UTF-8 file', () => {
  const bytes = Buffer.concat([Buffer.from([0x99, 0x0a]), Buffer.from(ataText({ serial: 'Nº 1' }))]);
  expect(inspected(bytes)).toMatchObject({ verdict: 'pass', serial: 'Nº 1' });
});

test('FARM hours pasted below a report expose a used drive', () => {
  expect(inspected(ataText() + farmText(28000)).findings).toMatchObject([
    { text: expect.stringMatching(/28,000.*30.*used/) },
  ]);
  expect(inspected(ataText() + farmText(30)).verdict).toBe('pass');
});

test('a failing report is never a pass, wherever it is cut', () => {
  for (const text of FAILING) {
    const verdicts = Array.from(text, (_, length) => inspected(text.slice(0, length)).verdict);
    expect(verdicts.filter((verdict) => verdict !== 'unknown' && verdict !== 'fail')).toEqual([]);
  }
});

describe('the command', () => {
  const run = (input, ...args) =>
    spawnSync(BURNIN[0], [...BURNIN.slice(1), 'inspect', ...args], {
      input,
      encoding: 'utf8',
    });

  test('exits by the verdict, under the chosen policy', () => {
    const text = ataText({ raw: { 5: 8 } });
    expect(run(text, '-')).toMatchObject({ status: 1, stdout: expect.stringContaining('8 reallocated sectors') });
    const used = run(text, '-', '--json', '--policy', 'used');
    expect([used.status, JSON.parse(used.stdout)]).toMatchObject([0, { verdict: 'warn', reallocated: 8 }]);
  });

  test('refuses a missing file, and input past the limit', () => {
    expect(run('', 'no-such-report.txt')).toMatchObject({ status: 2, stdout: expect.stringContaining('no such file') });
    expect(run(ataText().padEnd(16_000_001), '-')).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('16 MB'),
    });
  });

  test("keeps a drive's escape codes from the terminal", () => {
    const { stdout } = run(ataJson({}, { model_name: 'A\x1b[2J\x9b\nVerdict' }), '-');
    expect(stdout).toContain('A\\u001b[2J\\u009b\\u000aVerdict');
  });
});
