import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { SECRET_NAMES } from '../../src/domain/settings/settings.ts';
import { runCommand } from '../../src/notify/command.ts';
import { testFolder } from '../support/folder.ts';

afterEach(() => vi.unstubAllEnvs());

/** Empty once the process has ended. A small Linux image has no ps, and macOS has no /proc. */
function commandLineOf(pid) {
  const [program, ...args] = existsSync('/proc/self')
    ? ['cat', `/proc/${pid}/cmdline`]
    : ['ps', '-wwo', 'args=', '-p', pid];
  return spawnSync(program, args, { encoding: 'utf8' }).stdout.trim();
}

test('the command gets the JSON on standard input, and never as shell text', async () => {
  const file = join(testFolder(), 'input');
  const input = { serial: `$(echo x) '"; echo y` };
  await runCommand(`cat > '${file}'`, input);
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual(input);
});

test("it has the user's variables and none of the app's secrets", async () => {
  const file = join(testFolder(), 'environment');
  for (const name of [...SECRET_NAMES, 'temporal_api_key']) vi.stubEnv(name.toUpperCase(), 'hush-hush');
  vi.stubEnv('PAGER_ADDRESS', 'kept');
  await runCommand(`env > '${file}' # hush-hush`, {});
  const lines = readFileSync(file, 'utf8').split('\n');
  expect(lines.filter((line) => /hush-hush|PAGER_ADDRESS/.test(line))).toEqual(['PAGER_ADDRESS=kept']);
});

test('it need not read its input, and its output has no limit', async () => {
  await expect(runCommand('head -c 1000000 /dev/zero', { text: 'x'.repeat(1e6) })).resolves.toBeUndefined();
});

test.each([
  ['exit 3', 'The command ended with status 3. Run it by hand to see why.'],
  ['./no-such-program --token hush', 'The command ended with status 127. It was not found: give its full path.'],
  ['kill -TERM $$', 'The command was ended by SIGTERM.'],
])('%s fails without quoting the command', (command, message) =>
  expect(runCommand(command, {})).rejects.toMatchObject({ message }),
);

test('a command that hangs meets the time limit', () =>
  expect(runCommand('sleep 600', {}, { seconds: 0.1 })).rejects.toThrow('did not end within 0.1 s'));

test('its text is not in the process list, and stopping it ends what it started', async () => {
  const file = join(testFolder(), 'pids');
  const stopping = new AbortController();
  const command = `trap '' TERM; sleep 600 & echo $$ $! > '${file}.new'; mv '${file}.new' '${file}'; wait # hush`;
  const running = runCommand(command, {}, { signal: stopping.signal });
  await expect.poll(() => existsSync(file)).toBe(true);
  const [shell, sleeper] = readFileSync(file, 'utf8').trim().split(' ');
  expect(commandLineOf(shell)).toMatch(/^\/bin\/sh(?!.*hush)/);
  expect(commandLineOf(sleeper)).not.toBe('');

  stopping.abort();
  await expect(running).rejects.toThrow('stopped');
  await expect.poll(() => commandLineOf(sleeper)).toBe('');
});
