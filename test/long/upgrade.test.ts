import { execSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inPackage } from '../../src/process/package.ts';
import { testFolder } from '../support/folder.ts';
import { eventually, FAST_SCAN, ONLY_SCAN, startLabApp } from '../virtual-host/app.ts';
import { asRoot, contentsOf, deviceOf, setSmart, throttle, useGuest } from '../virtual-host/lab.ts';

const FIRST_RELEASE = '498d54e722be19a33bd3e41be01fa9de70f32398';

useGuest('debian');

function checkOut(commit) {
  const folder = testFolder();
  execSync(`git archive ${commit} | tar -x -C ${folder}`, { cwd: inPackage('') });
  symlinkSync(inPackage('node_modules'), join(folder, 'node_modules'));
  execSync('npm run build', { cwd: folder, stdio: 'ignore' });
  return [process.execPath, join(folder, 'dist/cli/main.js')];
}

test("0.1.0's checksums, stamps, fills and step logs stay valid", async ({ onTestFinished }) => {
  await asRoot(`mke2fs -q -F -t ext4 -E nodiscard ${deviceOf('LAB-GOOD')} && sync`);
  await setSmart('LAB-GOOD', { 'long-seconds': 3600 });
  const old = await startLabApp({ MAX_PARALLEL_BURNINS: '3' }, 'admin', checkOut(FIRST_RELEASE));
  onTestFinished(old.close);
  const erase = { surface_mode: 'fast', erase_existing_data: true };
  const ids = {
    testing: await old.begin('LAB-GOOD', { run_short: false, ...erase }),
    stamped: await old.begin('LAB-ODD', ONLY_SCAN),
    filled: await old.begin('LAB-SAS', FAST_SCAN),
    queued: await old.begin('LAB-OLDDATA', { ...ONLY_SCAN, ...erase }),
  };
  // Each scan is held in a step, which the next release must attach to.
  const hold = async (serial, id, text) => {
    await old.jobWhen(id, (job) => text.test(job.status_text));
    await throttle(serial, 2 ** 17);
  };
  await Promise.all([
    hold('LAB-ODD', ids.stamped, /0xaa, segment [4-7]/),
    hold('LAB-SAS', ids.filled, /Writing segment [4-7]/),
  ]);
  await old.jobWhen(ids.testing, (job) => job.status_text?.includes('long self-test'));
  await eventually(async () => (await asRoot('pgrep -c -x "badblocks|fio"')) === '2');
  await old.kill();

  const app = await startLabApp({ DATA_DIR: old.dataDir });
  onTestFinished(app.close);
  for (const serial of ['LAB-ODD', 'LAB-SAS']) await throttle(serial, 0);
  await setSmart('LAB-GOOD', { 'long-seconds': 1 });
  await asRoot(`smartctl -X ${deviceOf('LAB-GOOD')}`);

  for (const [name, id] of Object.entries(ids)) {
    const job = await app.ended(id);
    expect(job, name).toMatchObject({ state: 'passed', bad_blocks: 0 });
    expect(job.warnings.filter((text) => /stamp|recur/.test(text))).toEqual([]);
    const log = await app.logOf(id);
    expect(log).not.toMatch(/not clean|runs again/);
    for (const firstStep of ['Clearing the confirmed signatures: done', 'Probing its capacity'])
      expect(log.includes(firstStep), name).toBe(['testing', 'queued'].includes(name));
  }
  const odd = await contentsOf('LAB-ODD');
  expect(odd.equals(Buffer.alloc(odd.length))).toBe(true);
});
