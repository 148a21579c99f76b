import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import ssh2 from 'ssh2';
import { onTestFinished } from 'vitest';
import { generateKey } from '../../../src/host/keys.ts';
import { testFolder } from '../../support/folder.ts';
import { reach } from '../support.ts';
import { conftxt, geomDisk, QUIET } from './transcripts.ts';

const STAND_INS =
  'geom stat daemon lockf ps uname id sysctl kldstat zpool mount swapinfo fstat camcontrol nvmecontrol smartctl';
const REAL = 'sh awk cat cksum getconf mkdir mkfifo mv od perl rm sleep tail tr setsid flock badblocks fio';

export const pathOf = (tool) =>
  ['/usr/bin', '/usr/sbin', '/sbin', ...process.env.PATH.split(':')]
    .map((folder) => join(folder, tool))
    .find(existsSync);

/** An SSH server whose `sh` is real, with the scripts' PATH, /dev and /var/run all moved into `folder`. */
async function serve(folder) {
  const confine = (line) =>
    line
      .replace(/^PATH=.*/, `PATH=${folder}/bin`)
      .replace(/\/dev\/(?!null|zero)|\/var\/run\//g, (path) => folder + path);
  const password = generateKey().public_key;
  const server = new ssh2.Server({ hostKeys: [generateKey().private_key] }, (client) => {
    client.on('error', () => {});
    client.on('authentication', (attempt) => (attempt.password === password ? attempt.accept() : attempt.reject()));
    client.on('session', (accept) =>
      accept().on('exec', (open) => {
        const channel = open().on('error', () => {});
        const env = { PATH: `${folder}/bin`, BSD: folder };
        const shell = spawn('sh', { cwd: folder, env, stdio: ['pipe', 'pipe', 'ignore'] });
        shell.stdin.on('error', () => {});
        shell.stdout.pipe(channel);
        createInterface(channel).on('line', (line) => shell.stdin.write(`${confine(line)}\n`));
        client.on('close', () => shell.kill());
      }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { ssh_host: '127.0.0.1', ssh_port: server.address().port, ssh_password: password };
}

/** Runs the real FreeBSD scripts on plain files. `says` is what the tools print, by their command lines. */
export async function startFreeBsd(disks, says = {}) {
  const folder = testFolder();
  const at = (...names) => join(folder, ...names);
  for (const name of ['bin', 'dev', 'says', 'broken', 'geom']) mkdirSync(at(name));
  const standIn = fileURLToPath(new URL('stand-ins.sh', import.meta.url));
  for (const tool of STAND_INS.split(' ')) symlinkSync(standIn, at('bin', tool));
  for (const tool of REAL.split(' ').filter(pathOf)) symlinkSync(pathOf(tool), at('bin', tool));
  symlinkSync(pathOf('stat'), at('bin', 'gnu-stat'));

  function say(texts) {
    for (const [command, text] of Object.entries(texts)) writeFileSync(at('says', command), `${text}\n`);
  }
  /** Sets what the kernel knows. */
  function show(now) {
    for (const disk of now) {
      const [r, w, e] = disk.mode;
      mkdirSync(at('geom', disk.name), { recursive: true });
      writeFileSync(at('geom', disk.name, 'idle'), geomDisk(disk, disk.mode));
      writeFileSync(at('geom', disk.name, 'claimed'), geomDisk(disk, [r + 1, w + 1, e]));
    }
    say({ 'sysctl -n kern.geom.conftxt': conftxt(now) });
  }
  const write = (name, image) => writeFileSync(at('dev', name), image);
  for (const { name, bytes } of disks) write(name, Buffer.alloc(bytes, 0x11));
  show(disks);
  say({ ...QUIET, ...says });

  const login = await serve(folder);
  return {
    ...reach(login),
    login,
    at,
    say,
    show,
    write,
    read: (name) => readFileSync(at('dev', name)),
    breakTool: (tool) => writeFileSync(at('broken', tool), ''),
    /** With no script, the host lacks the tool. */
    replaceTool(tool, script?) {
      rmSync(at('bin', tool), { force: true });
      if (script) writeFileSync(at('bin', tool), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    },
  };
}
