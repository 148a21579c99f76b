import { describe, expect, test } from 'vitest';
import { FAST, MIB, useRig } from '../burnin/rig.ts';
import { until } from '../support/until.ts';
import { addPair, contentsOf, mapfileOf, rangesIn, SIZE, unreadable } from './support.ts';

const rig = useRig();
const BAD = 20 * MIB + 8192;

describe.concurrent('a rescue', () => {
  test('copies a healthy drive, and never writes to it', async () => {
    const { source, target, start } = addPair(rig, {}, { size_bytes: 2 * SIZE });
    expect(await start({ operator: 'me' })).toMatchObject({
      kind: 'rescue',
      drive_id: source.id,
      target_id: target.id,
      workflow_id: `rescue-${source.id}`,
      unread_bytes: SIZE,
    });
    const job = await source.ended();
    expect(job).toMatchObject({ state: 'completed', percent: 100, rescued_bytes: SIZE, unread_bytes: 0 });
    expect(job.stages).toMatchObject([{ stage_name: 'rescue', state: 'completed' }]);
    expect(contentsOf(target.sim, 2 * SIZE)).toEqual([
      [0, SIZE, 'theirs'],
      [SIZE, 2 * SIZE, 'old'],
    ]);
    expect(source.writes()).toEqual([]);
    expect(source.sim.selfTests.log).toEqual([]);
    expect(await source.events()).toEqual(['job_started', 'job_completed']);
    expect(await target.events()).toEqual(['job_started']);
    expect(await source.alert('rescue_completed')).toMatchObject({ rescued_bytes: SIZE, unread_bytes: 0 });
    expect(await rig.client().workflow.getHandle(job.workflow_id).result()).toMatchObject({
      state: 'completed',
      rescued_bytes: SIZE,
    });
    expect(await rig.app.http.read(`burnin?kind=rescue&drive_id=${target.id}`)).toMatchObject([{ id: job.id }]);
    expect(await source.jobs()).toEqual([]);
    expect((await rig.app.http.read('stats')).by_model.map(({ passed }) => passed)).not.toContain(1);
  });

  test.each([
    ['zeros', 'unread zeros'],
    ['marker', 'unread marker'],
    ['none', 'old'],
  ])('loses only the bad sectors, and fills them with %s', async (fill, content) => {
    const { source, target, run, map } = addPair(rig, { flaws: [unreadable(BAD)] });
    expect(await run({ fill })).toMatchObject({ state: 'completed', rescued_bytes: SIZE - 4096, unread_bytes: 4096 });
    expect(contentsOf(target.sim)).toEqual([
      [0, BAD, 'theirs'],
      [BAD, BAD + 4096, content],
      [BAD + 4096, SIZE, 'theirs'],
    ]);
    expect(rangesIn(await source.read('mapfile'), '-')).toEqual([[BAD, 4096]]);
    const { cells, ...overview } = await map();
    expect(overview).toMatchObject({
      phase: 'done',
      bad_ranges: [{ offset: BAD, length: 4096 }],
      bytes: { bad: 4096 },
    });
    expect(cells.reduce((sum, { rescued }) => sum + rescued, 0)).toBe(SIZE - 4096);
  });

  test('has the good data safe before it works on a bad band', async () => {
    const band = { from: 16 * MIB, to: 24 * MIB };
    const { source, run } = addPair(rig, { flaws: [unreadable(band.from, { length: 8 * MIB })] });
    expect(await run({ retries: 0 })).toMatchObject({ state: 'completed', unread_bytes: 8 * MIB });
    const reads = source.sim.record.filter(({ job }) => job);
    const inBand = ({ from, to }) => from < band.to && to > band.from;
    const before = reads.slice(
      0,
      reads.findLastIndex((read) => !inBand(read)),
    );
    expect(before.filter(inBand).length).toBeLessThan(8);
  });

  test('skips after a slow read, and comes back for what it skipped', async () => {
    const { source, target, run } = addPair(rig, { slow_reads: [{ offset: 10 * MIB, milliseconds: 5000 }] });
    expect(await run()).toMatchObject({ state: 'completed', unread_bytes: 0 });
    expect(source.sim.record.at(-1)).toMatchObject({ from: 10 * MIB + 256 * 1024 });
    expect(contentsOf(target.sim)).toEqual([[0, SIZE, 'theirs']]);
  });

  test.each([
    [0, 512],
    [1, 512],
    [2, 0],
  ])('with %i retries leaves %i bytes of a sector that reads at the fourth try', async (retries, unread_bytes) => {
    const { run } = addPair(rig, { flaws: [unreadable(BAD, { length: 512, times: 3 })] });
    expect(await run({ retries })).toMatchObject({ state: 'completed', unread_bytes });
  });

  test('copies and fills only its domain', async () => {
    const { source, target, run, map } = addPair(rig, { flaws: [unreadable(BAD), unreadable(40 * MIB)] });
    const domain = mapfileOf([MIB, 100, '+'], [20 * MIB, MIB, '+'], [21 * MIB, MIB, '-']);
    expect(await run({ domain })).toMatchObject({ rescued_bytes: MIB + 512 - 4096, unread_bytes: 4096 });
    expect(contentsOf(target.sim).filter((extent) => extent[2] !== 'old')).toEqual([
      [MIB, MIB + 512, 'theirs'],
      [20 * MIB, BAD, 'theirs'],
      [BAD, BAD + 4096, 'unread zeros'],
      [BAD + 4096, 21 * MIB, 'theirs'],
    ]);
    expect((await map()).bytes.outside).toBe(SIZE - MIB - 512);
    expect(rangesIn(await source.read('mapfile'), '?')).toHaveLength(3);
  });

  describe('with a mapfile', () => {
    const mapfile = mapfileOf([0, BAD, '+'], [BAD, 4096, '-'], [BAD + 4096, SIZE - BAD - 4096, '?']);
    function begun() {
      const pair = addPair(rig, { flaws: [unreadable(BAD)] });
      pair.target.sim.medium.write({ from: 0, to: BAD }, 'theirs');
      pair.target.sim.data = { ...pair.source.sim.data };
      return pair;
    }

    test.each([
      [0, 'old'],
      [1, 'unread zeros'],
    ])('goes on from it, and after %i retries leaves "%s" in its bad sectors', async (retries, content) => {
      const { source, target, run } = begun();
      expect(await run({ mapfile, retries })).toMatchObject({ state: 'completed', unread_bytes: 4096 });
      expect(contentsOf(target.sim)[1]).toEqual([BAD, BAD + 4096, content]);
      expect(Math.min(...target.writes().map(({ from }) => from))).toBeGreaterThanOrEqual(BAD);
      expect(source.sim.record.filter(({ job, from }) => job && from < BAD)).toEqual([]);
    });

    test('writes nothing to a target that is not the one of that rescue', async () => {
      const { target, run } = addPair(rig);
      const job = await run({ mapfile });
      expect(job).toMatchObject({
        state: 'unknown',
        error_text: expect.stringContaining('what the mapfile calls finished'),
      });
      expect(target.writes()).toEqual([]);
    });

    test("needs consent for data on the target that is not the source's", async () => {
      const { target, run } = begun();
      target.sim.data = { ...target.sim.data, uuid: crypto.randomUUID() };
      expect(await run({ mapfile })).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE HAS DATA' });
      expect(target.writes()).toEqual([]);
      expect(await run({ mapfile, erase_existing_data: true })).toMatchObject({ state: 'completed' });
    });
  });

  test('ends unknown if the target cannot be written, and marks nothing that was not', async () => {
    const { source, run } = addPair(rig, {}, { flaws: [{ offset: 30 * MIB, kind: 'unwritable' }] });
    const job = await run();
    expect(job).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE UNUSABLE', rescued_bytes: 24 * MIB });
    expect(job.error_text).toContain("The target can't be written");
    await source.alert('rescue_unknown');
  });

  test('does not complete on a target that drops what is written to it', async () => {
    const { run } = addPair(rig, {}, { real_bytes: 32 * MIB, beyond: 'zeros' });
    expect(await run()).toMatchObject({ state: 'unknown', error_text: expect.stringContaining('no longer holds') });
  });

  test('of a failed drive leaves it its ban, and its reset', async () => {
    const { source, startHeld } = addPair(rig, { smart: { pending: 8, healthy: false } });
    expect(await source.run({ plan: 'read_only' })).toMatchObject({ state: 'failed' });
    await until(async () => (await source.workflow().describe()).type === 'quarantine');
    await startHeld();
    source.release();
    expect(await source.ended()).toMatchObject({ state: 'completed', warnings: [] });
    await rig.polls(5);
    expect(await source.listed()).toMatchObject({ needs_reset: true, job: { state: 'failed' }, rescue_job: null });
    expect((await source.workflow().describe()).status.name).toBe('RUNNING');

    await source.workflow().signal('reset');
    await until(async () => !(await source.listed()).needs_reset);
  });

  test('locks both drives, and a burn-in of the target cannot be continued after it', async () => {
    const { source, target, startHeld } = addPair(rig);
    await target.startHeld(FAST);
    await target.cancel();
    target.release();
    const { id } = await startHeld();
    const other = addPair(rig);
    for (const drive of [source, target]) {
      expect(await drive.listed()).toMatchObject({ rescue_job: { id } });
      const replies = [
        await drive.request({ erase_existing_data: true }),
        await rig.app.http.post(`drives/${drive.id}/smart/start`, { type: 'short' }),
        await other.request({ source_id: drive.id }),
        await other.request({ target_id: drive.id, confirm_serial: drive.serial, erase_existing_data: true }),
      ];
      for (const { body } of replies) expect(body.error.drives).toMatchObject([{ reason: 'ALREADY RUNNING' }]);
    }
    const twin = { ...rig.app.inside().store.jobs.get(target.jobId), run_id: 'twin', stages: [] };
    const { drive_id, devname, serial, model, size_bytes, operator, policy, surface_mode, kind, host_id } = twin;
    const row = { drive_id, devname, serial, model, size_bytes, operator, policy, surface_mode, kind, host_id };
    expect(() => rig.app.inside().store.jobs.create({ ...row, run_id: 'x', workflow_id: 'x', stages: [] })).toThrow(
      'only one open job',
    );

    expect((await source.cancel()).body).toMatchObject({ state: 'cancelled', rescued_bytes: 24 * MIB });
    expect(await target.listed()).toMatchObject({ rescue_job: null });
    const continued = await target.request({ resume_job: target.jobId, erase_existing_data: true });
    expect(continued.body.error.message).toContain(`job ${id} has written to the drive since`);
  });

  test('is started, asked and cancelled through Temporal', async () => {
    const { source, bodyOf } = addPair(rig);
    const startAs = (workflowId) =>
      rig.client().workflow.start('rescue', { taskQueue: 'burnin', workflowId, args: [bodyOf({})] });
    await source.listed();
    await expect((await startAs(`wrong-${source.id}`)).result()).rejects.toMatchObject({
      cause: { message: expect.stringContaining(`must be rescue-${source.id}`) },
    });

    source.holdWhen(({ from }) => from >= 24 * MIB);
    const run = await startAs(`rescue-${source.id}`);
    await until(() => source.sim.stalled);
    await until(async () => (await run.query('status')).rescued_bytes >= 24 * MIB);
    await run.signal('cancel');
    expect(await run.result()).toMatchObject({ state: 'cancelled' });
    await until(() => !source.sim.claimed);
  });
});
