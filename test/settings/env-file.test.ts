import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { configFrom } from '../../src/process/config.ts';
import { readEnvFile } from '../../src/process/env-file.ts';
import { testFolder } from '../support/folder.ts';

function read(content) {
  const path = join(testFolder(), '.env');
  writeFileSync(path, content);
  return readEnvFile(path);
}

const TEXT = 'SSH_HOST=nas\n# A comment\n\nexport SSH_PASSWORD = "pä ss" # another\nssh_port: 2222\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', TEXT],
  ['a byte-order mark', `\uFEFF${TEXT}`],
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['CR', TEXT.replaceAll('\n', '\r')],
  ['UTF-16', utf16(`\uFEFF${TEXT}`)],
  ['UTF-16 without a mark', utf16(TEXT)],
  ['big-endian UTF-16', utf16(`\uFEFF${TEXT}`).swap16()],
  ['indented lines', TEXT.replace(/^/gm, ' \t')],
])('%s', (_, content) => {
  expect(read(content)).toEqual({ SSH_HOST: 'nas', SSH_PASSWORD: 'pä ss', SSH_PORT: '2222' });
});

test.each([
  ['A=pass#word', 'pass#word'],
  ['A=#password', '#password'],
  ['A=pass#word # a comment', 'pass#word'],
  ['A=two words#more', 'two words#more'],
  ['A= # a comment', ''],
  ["A='a # b'", 'a # b'],
  ['A=pa$$word', 'pa$$word'],
])('%s is not cut short', (line, value) => {
  expect(read(`${line}\nB=1`)).toEqual({ A: value, B: '1' });
});

test.each(['', '"', "'"])('a key over several lines, between %j', (quote) => {
  const key = '-----BEGIN KEY-----\nAAAA\nBB==\n-----END KEY-----';
  expect(read(`SSH_KEY=${quote}${key}${quote}\nB=1`)).toEqual({ SSH_KEY: key, B: '1' });
});

test('a line that is no setting is named by its number, not shown', () => {
  expect(() => read('A="1\n2"\nSSH_PASSWORD hunter2\n')).toThrow(/^Line 3 of \S+ isn't NAME=value\. [^2]+$/);
});

test('a legacy code page matters only in a value', () => {
  expect(read(Buffer.from('# für\nA=1', 'latin1'))).toEqual({ A: '1' });
  expect(() => read(Buffer.from('SSH_PASSWORD=für', 'latin1'))).toThrow(/SSH_PASSWORD .* Save the file as UTF-8/);
});

test('no file, or a folder of that name, gives nothing', () => {
  const path = join(testFolder(), '.env');
  expect(readEnvFile(path)).toEqual({});
  mkdirSync(path);
  expect(readEnvFile(path)).toEqual({});
});

test('paths are made absolute, and the database lies in the data folder', () => {
  expect(configFrom({ DATA_DIR: '~/burn in', SSH_KEY_FILE: 'key' }).settings).toMatchObject({
    db_path: join(homedir(), 'burn in', 'app.db'),
    ssh_key_file: join(process.cwd(), 'key'),
  });
});
