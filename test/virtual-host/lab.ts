import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { beforeAll, onTestFinished } from 'vitest';
import { reach } from '../hosts/support.ts';
import { scanOn } from '../support/steps.ts';
import { bootGuest } from './boot.ts';
import { controlsOf } from './controls.ts';

/** Of the guest that this process is aimed at. */
export const guest = controlsOf({});
export const { lab, loginAs, loginAsRoot, asRoot, traffic, throttle } = guest;

/** A new guest for one file's tests, which is gone after them. */
export const useGuest = (kind: 'debian' | 'nas') => beforeAll(() => bootGuest(kind));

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

export const contentsOf = async (serial) => readFile(await lab('image', serial));
export const hashOf = async (serial) =>
  createHash('sha256')
    .update(await contentsOf(serial))
    .digest('hex');

/** The scan's tools and its steps. The brackets keep the search from finding itself. */
export const scanProcesses = () =>
  asRoot("/usr/bin/ps -eo args | grep -E '[b]adblocks|[f]io |[b]egin_step|[r]un_(claimed|reading)_step' || true");
