import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { Client } from 'ssh2';
import { beforeAll, onTestFinished } from 'vitest';
import { reach } from '../hosts/support.ts';
import { scanOn } from '../support/steps.ts';
import { bootGuest, LAB } from './boot.ts';

export const lab = async (...args) => (await promisify(execFile)(LAB, args.map(String))).stdout.trim();

/** A new guest for one file's tests, which is gone after them. */
export const useGuest = (kind: 'debian' | 'nas') => beforeAll(() => bootGuest(kind));

export async function loginAs(user) {
  const words = (await lab('env', user)).split(/\s+/).filter((word) => word.includes('='));
  return Object.fromEntries(words.map((word) => word.split('=')));
}

export async function settingsFor(user) {
  const { SSH_HOST, SSH_PORT, SSH_KEY_FILE } = await loginAs(user);
  const address = { ssh_host: SSH_HOST, ssh_port: Number(SSH_PORT) };
  return { ...address, ssh_key_file: SSH_KEY_FILE, ssh_user: user, ssh_password: 'lab' };
}

/** The app's side of the virtual host with no app around it, for tests of single steps. */
export async function reachLab(user = 'admin') {
  const reached = reach(await settingsFor(user));
  return { ...reached, scanOf: (drive, mode?) => scanOn(reached.host, drive, mode) };
}

let rootLogin;

/** A login costs the emulated host seconds of work, and so does the next one unless another is open. So one is kept. */
export function loginAsRoot() {
  rootLogin ??= loginAs('root').then(async ({ SSH_HOST, SSH_PORT, SSH_KEY_FILE }) => {
    const client = new Client();
    const forget = () => {
      rootLogin = undefined;
    };
    client.on('error', forget).on('close', forget);
    const privateKey = await readFile(SSH_KEY_FILE);
    client.connect({ host: SSH_HOST, port: Number(SSH_PORT), username: 'root', privateKey, readyTimeout: 120_000 });
    await once(client, 'ready');
    return client;
  });
  return rootLogin;
}

export async function asRoot(command) {
  const client = await loginAsRoot();
  const channel = await promisify(client.exec.bind(client))(command);
  const [output, errors, [status]] = await Promise.all([text(channel), text(channel.stderr), once(channel, 'close')]);
  if (status !== 0) throw new Error(`${command} ended with ${status}: ${errors}`);
  return output.trim();
}

/** Puts a script in the place of a tool, until the test ends. */
export async function standIn(tool, script) {
  const file = `/usr/local/sbin/${tool}`;
  onTestFinished(() => asRoot(`rm -f ${file}`));
  await asRoot(`cat >${file} <<'END'\n#!/bin/sh\n${script}\nEND\nchmod +x ${file}`);
}

/** A shell word for the device that has this serial right now. */
export const deviceOf = (serial) => `$(lsblk -dnpo NAME,SERIAL | awk '$2 == "${serial}" { print $1 }')`;

export async function setSmart(serial, values) {
  for (const [key, value] of Object.entries(values)) await lab('smart', serial, key, value);
}

/** What the emulator has counted since the power came on, which the host can't influence. */
export async function traffic(serial) {
  const line = new RegExp(`^${serial}: rd_bytes=(\\d+) wr_bytes=(\\d+)`, 'm').exec(
    await lab('monitor', 'info blockstats'),
  );
  return { read: Number(line[1]), written: Number(line[2]) };
}

/** It makes a request wait for the one before, so the first after a rest is as fast as ever. */
export const throttle = (serial, bytesPerSecond) =>
  lab('monitor', `block_set_io_throttle ${serial} ${bytesPerSecond} 0 0 0 0 0`);

export const contentsOf = async (serial) => readFile(await lab('image', serial));
export const hashOf = async (serial) =>
  createHash('sha256')
    .update(await contentsOf(serial))
    .digest('hex');

/** The scan's tools and its steps. The brackets keep the search from finding itself. */
export const scanProcesses = () =>
  asRoot("/usr/bin/ps -eo args | grep -E '[b]adblocks|[f]io |[b]egin_step|[r]un_(claimed|reading)_step' || true");
