import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { eventually } from './app.ts';
import { asRoot, deviceOf, lab } from './lab.ts';

export const MIB = 2 ** 20;

/** A new drive that is full of noise, so that no sector of a copy can be right by chance. */
export async function addNoisy(serial, bytes, ...flaws) {
  writeFileSync(await lab('image', serial), randomBytes(bytes));
  await lab('add', serial, bytes, ...flaws);
}

/** Gives it a GPT with two partitions, and runs `then` with $d as the drive. */
export const partition = (serial, then) =>
  asRoot(
    `d=${deviceOf(serial)}; printf 'label: gpt\\n,24M\\n,\\n' | sfdisk -q $d && udevadm settle && ${then} && udevadm settle && sync`,
  );

/** Gives its mapfile, which it also goes on from. */
export const ddrescue = (source, target, options = '') =>
  asRoot(
    `ddrescue -q -f -d -r1 ${options} ${deviceOf(source)} ${deviceOf(target)} /root/${target}.map; sync; cat /root/${target}.map`,
  );

/** Gives the job's id. */
export async function beginRescue(app, source_id, target, options = {}) {
  const to = target.startsWith('/') ? { image_path: target } : { target_id: target, confirm_serial: target };
  await eventually(() => app.http.read(`drives/${source_id}`));
  const { status, body } = await app.http.post('rescue/start', { source_id, ...to, ...options });
  expect(status, JSON.stringify(body)).toBe(202);
  return body.job.id;
}
