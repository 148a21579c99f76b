import { expect, onTestFinished, test } from 'vitest';
import { rangesIn } from '../rescue/support.ts';
import { startLabApp } from '../virtual-host/app.ts';
import { hashOf, lab, traffic } from '../virtual-host/lab.ts';
import { addNoisy, beginRescue, ddrescue, MIB } from '../virtual-host/rescue.ts';

const [SOURCE, TARGET, JUDGE] = ['LAB-DYING', 'LAB-COPY', 'LAB-JUDGE'];
const SIZE = 3 * MIB;

test("a rescue's copy and lost sectors equal ddrescue's, though the first sector is one", async () => {
  await addNoisy(SOURCE, SIZE, 0, 77);
  for (const serial of [TARGET, JUDGE]) await lab('add', serial, SIZE);
  const app = await startLabApp();
  onTestFinished(async () => {
    await app.close();
    for (const serial of [SOURCE, TARGET, JUDGE]) await lab('pull', serial);
  });

  const id = await beginRescue(app, SOURCE, TARGET);
  expect(await app.ended(id)).toMatchObject({ state: 'completed', unread_bytes: 1024 });
  expect(rangesIn(await app.http.read(`burnin/${id}/mapfile`), '-')).toEqual(
    rangesIn(await ddrescue(SOURCE, JUDGE), '-'),
  );
  expect(await hashOf(TARGET)).toBe(await hashOf(JUDGE));
  expect((await traffic(SOURCE)).written).toBe(0);
});
