import { expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { ONLY_SCAN, startLabApp } from '../virtual-host/app.ts';
import { asRoot, lab, useGuest } from '../virtual-host/lab.ts';

useGuest('debian');

test('the thorough plan of 20 TB runs to its end through a sudo that logs subcommands', async ({ onTestFinished }) => {
  await lab('tools', 'hurried');
  // udev's look at the drive after each of the 1,173 steps would take the emulator nearly as long as the steps.
  const rule = 'ENV{ID_SERIAL_SHORT}=="LAB-20TB", OPTIONS:="nowatch"';
  await asRoot(`echo '${rule}' >/etc/udev/rules.d/99-quiet.rules && udevadm control --reload`);
  const app = await startLabApp();
  onTestFinished(app.close);
  const id = await app.begin('LAB-20TB', ONLY_SCAN);
  await until(async () => (await app.job(id)).finished_at, { timeout: 2 * 3_600_000, interval: 5000 });
  expect(await app.job(id)).toMatchObject({ state: 'passed', error_text: null, bad_blocks: 0 });
  const { segments } = await app.http.read(`burnin/${id}/surface`);
  expect(segments.filter(({ verified }) => verified)).toHaveLength(292);
});
