import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { expectProvenPass } from './proof.ts';
import { ENDLESS, FAST, LONG, SCAN, useRig } from './rig.ts';

const rig = useRig();
const lun = (serial, number, more = {}) =>
  rig.add({ serial, kind: 'scsi', lun: number, ...more }, `${serial}-lun${number}`);
const namespace = (serial, number, more = {}) =>
  rig.add({ serial, kind: 'nvme', namespace: number, ...more }, `${serial}-ns${number}`);
const listed = (serial, count) =>
  until(async () => {
    const drives = (await rig.app.http.read('drives')).filter((drive) => drive.serial === serial && drive.present);
    return drives.length === count && drives;
  });
const sharesTest = (drive) => until(async () => /shares the long self-test/.test(await drive.read('log')));

describe.concurrent('one serial, several parts', () => {
  test.each([
    ['LUN', lun, [0, 1]],
    ['namespace', namespace, [1, 2]],
  ])('each %s is a drive, confirmed by the serial, and only it is written to', async (kind, add, numbers) => {
    const [first, second] = numbers.map((number) => add(`ONE${kind}`, number));
    expect(await listed(first.serial, 2)).toMatchObject(
      [first, second].map(({ id }, index) => ({ id, unit: `${kind} ${numbers[index]}`, availability: 'free' })),
    );
    expect((await second.request({ confirm_serials: [second.id] })).status).toBe(409);
    await second.start(FAST);
    const { warnings } = await expectProvenPass(second);
    expect(warnings).toEqual([expect.stringContaining(`Only ${kind} ${numbers[1]} of the drive is scanned`)]);
    expect(first.writes()).toEqual([]);
  });

  test('a part in use leaves the other free', async () => {
    lun('HALF1', 0, { use: { kind: 'pool', name: 'tank' } });
    lun('HALF1', 1);
    expect((await listed('HALF1', 2)).map(({ availability }) => availability)).toEqual(['in_use', 'free']);
  });

  test('LUNs with one WWN are neither two paths nor two drives', async () => {
    for (const number of [0, 1]) lun('ALIKE1', number, { wwn: '0x5000000000000009' });
    expect((await listed('ALIKE1', 2)).map(({ availability }) => availability)).toEqual(['unusable', 'unusable']);
  });

  test('two paths to each of two LUNs are two drives', async () => {
    for (const number of [0, 1]) lun('PATHS1', number, { paths: 2 });
    expect((await listed('PATHS1', 2)).map(({ id }) => id)).toEqual(['PATHS1-lun0', 'PATHS1-lun1']);
  });

  test('a namespace keeps the id that it had alone, and its job, when another just like it comes', async () => {
    const alike = { serial: 'GROWN1', kind: 'nvme', wwn: '' };
    const first = rig.add({ ...alike, namespace: 1 });
    await first.startHeld();
    const second = namespace('GROWN1', 2, alike);
    expect((await listed('GROWN1', 2)).map(({ id }) => id)).toEqual(['GROWN1', 'GROWN1-ns2']);
    first.release();
    await expectProvenPass(first);
    expect(second.writes()).toEqual([]);
  });

  test('a job waits for its own part, and the part that is left keeps its id', async () => {
    const [gone, left] = [1, 2].map((number) => namespace('LEFT1', number, { wwn: '' }));
    await gone.startHeld(SCAN);
    rig.host.pull('LEFT1');
    gone.release();
    await gone.reaches(({ status_text }) => /not attached/.test(status_text));
    expect(await listed('LEFT1', 1)).toMatchObject([{ id: left.id }]);
    rig.host.plug('LEFT1');
    await expectProvenPass(gone);
    expect(left.writes()).toEqual([]);
  });
});

describe.concurrent("namespaces and their controller's self-test", () => {
  async function bothTesting(serial) {
    const both = [1, 2].map((number) => namespace(serial, number, ENDLESS));
    const { body } = await both[0].request({ ...LONG, drive_ids: both.map(({ id }) => id) });
    for (const [index, drive] of both.entries()) drive.jobId = body.jobs[index].id;
    await until(async () => /shares the long/.test((await Promise.all(both.map(({ read }) => read('log')))).join()));
    return [both[0].sim.selfTests, ...both];
  }

  test.each(['passed', 'failed'])('one test serves both, and %s', async (state) => {
    const [selfTests, ...both] = await bothTesting(`SHARE${state}`);
    selfTests.end(state);
    expect(await Promise.all(both.map(({ ended }) => ended()))).toMatchObject([{ state }, { state }]);
    expect(selfTests.started).toEqual(['long']);
  });

  test('a cancel of the job that started it leaves it to the other, and the last cancel aborts it', async () => {
    const [first, second] = [1, 2].map((number) => namespace('LEAVE1', number, ENDLESS));
    await first.start(LONG);
    await first.testing();
    await second.start(LONG);
    await sharesTest(second);
    await first.cancel();
    await rig.polls(3);
    expect(first.sim.selfTests).toMatchObject({ running: { type: 'long' }, log: [] });
    await second.cancel();
    await until(() => !first.sim.selfTests.running);
  });

  test('a test of another type is waited for', async () => {
    const [first, second] = [1, 2].map((number) =>
      namespace('QUEUE1', number, { self_test_seconds: { long: 3600, short: 0.2 } }),
    );
    await first.start(LONG);
    await first.testing();
    await second.startSelfTest('short');
    await second.reaches(({ status_text }) => /Waiting for a self-test/.test(status_text));
    first.sim.selfTests.end('passed');
    expect(await Promise.all([first.ended(), second.ended()])).toMatchObject([
      { state: 'passed' },
      { state: 'passed' },
    ]);
    expect(first.sim.selfTests.started).toEqual(['long', 'short']);
  });
});
