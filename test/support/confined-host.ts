import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import ssh2 from 'ssh2';
import { onTestFinished } from 'vitest';
import { generateKey } from '../../src/host/keys.ts';
import { inPackage } from '../../src/process/package.ts';
import { testFolder } from './folder.ts';

const REAL =
  'sh awk cat cksum df getconf ln mkdir mkfifo mv od perl rm sleep tail tr setsid flock badblocks fio wipefs';
const PLACES = /\/dev\/(?!null|zero)|\/var\/run\/|\/sys\/(?=block|class|fs|module)|\/proc\/(?=n?mdstat)/g;
const IS_BLOCK_DEVICE = /-b (?="(\/dev\/|\$path|\$link))/g;

export const pathOf = (tool) =>
  ['/usr/bin', '/usr/sbin', '/sbin', ...process.env.PATH.split(':')]
    .map((folder) => join(folder, tool))
    .find(existsSync);

/**
 * Runs `sh` under a process that reaps its orphans, as a host's init does. A container's may be slow to, or never, and
 * until then a stopped step seems to be still there.
 */
const REAPER = `import ctypes, os, signal
ctypes.CDLL(None).prctl(36, 1, 0, 0, 0)
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
os.fork() or os.execvp('sh', ['sh'])
os.closerange(0, 2)
while True: os.wait()`;
const [SHELL, ...SHELL_ARGUMENTS] = pathOf('python3') ? [pathOf('python3'), '-ISc', REAPER] : ['sh'];

/** The helper as a host gets it. */
export const shippedHelper = (extension) =>
  ['copier', 'helper'].map((name) => readFileSync(inPackage(`src/host/scripts/${name}.${extension}`))).join('\n');

export const hasTools = (...tools) => process.platform === 'linux' && tools.every(pathOf);

/**
 * An SSH server whose `sh` is real, so it runs the shipped scripts. As they arrive, their PATH, /dev, /sys and /var/run
 * are moved into a folder of the test's, and plain files pass for block devices. `edit` changes them further.
 */
export async function startConfinedHost(edit = (line) => line) {
  const folder = testFolder();
  const at = (...names) => join(folder, ...names);
  for (const name of ['bin', 'dev']) mkdirSync(at(name));
  for (const tool of REAL.split(' ').filter(pathOf)) symlinkSync(pathOf(tool), at('bin', tool));
  const confine = (line) =>
    edit(line)
      .replace(/^PATH=.*/, `PATH=${at('bin')}`)
      .replace(IS_BLOCK_DEVICE, '-f ')
      .replace(PLACES, (path) => folder + path);

  const password = generateKey().public_key;
  const server = new ssh2.Server({ hostKeys: [generateKey().private_key] }, (client) => {
    client.setNoDelay(true);
    client.on('error', () => {});
    client.on('authentication', (attempt) => (attempt.password === password ? attempt.accept() : attempt.reject()));
    client.on('session', (accept) =>
      accept().on('exec', (open) => {
        const channel = open().on('error', () => {});
        const env = { PATH: at('bin'), ROOT: folder };
        const shell = spawn(SHELL, SHELL_ARGUMENTS, { cwd: folder, env, stdio: ['pipe', 'pipe', 'ignore'] });
        shell.stdin.on('error', () => {});
        shell.stdout.pipe(channel);
        createInterface(channel).on('line', (line) => shell.stdin.write(`${confine(line)}\n`));
        client.on('close', () => shell.stdin.end());
      }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());

  /** With no script, the host lacks the tool. A script finds the folder in $ROOT. */
  function replaceTool(tool, script?) {
    rmSync(at('bin', tool), { force: true });
    if (script) writeFileSync(at('bin', tool), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  return { login: { ssh_host: '127.0.0.1', ssh_port: server.address().port, ssh_password: password }, at, replaceTool };
}

/** A script to stand for fio, as the folder's file system may have no direct I/O. */
export const BUFFERED_FIO = `for option; do shift; [ "$option" = --direct=1 ] || set -- "$@" "$option"; done
exec ${pathOf('fio')} "$@"`;
