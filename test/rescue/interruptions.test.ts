import { describe, expect, test } from 'vitest';
import { failure } from '../../src/simulator/replies.ts';
import { MIB, useRig } from '../burnin/rig.ts';
import { cutPowerAfterStep } from '../support/power-cut.ts';
import { until } from '../support/until.ts';
import { addPair, contentsOf, rangesIn, SIZE } from './support.ts';

// The stuck limit would end any wait that counted towards it.
const rig = useRig({ STUCK_JOB_HOURS: '0.002' });

async function completes({ source, target }, copy = target.sim) {
  source.release();
  const job = await source.ended();
  expect(job).toMatchObject({ state: 'completed', unread_bytes: 0 });
  expect(contentsOf(copy)).toEqual([[0, SIZE, 'theirs']]);
  expect(source.writes()).toEqual([]);
  return job;
}

/** Pauses the held rescue, does something to its drives, and lets it go on. */
async function inAGap({ source }, meanwhile) {
  expect((await source.pause()).body.state).toBe('paused');
  await until(() => !source.sim.claimed);
  source.release();
  await meanwhile();
  await source.resume();
}

describe('a rescue goes on', () => {
  test('after a power cut that exchanges the names, without reading what is finished', async () => {
    const pair = addPair(rig);
    const { source, target } = pair;
    const { rescued_bytes } = await pair.startHeld();
    expect(target.sim.data).toEqual(source.sim.data);
    const before = source.sim.record.length;
    await rig.restart({}, () => rig.host.reboot([[source.serial, target.serial]]));
    const job = await completes(pair);
    expect(job.devname).toBe(rig.host.nameOf(source.serial));
    expect(Math.min(...source.sim.record.slice(before).map(({ from }) => from))).toBe(rescued_bytes);
  });

  test('with what it had copied when its source vanished, though it takes a power cut to get that back', async () => {
    const pair = addPair(rig);
    const { rescued_bytes } = await pair.startHeld();
    const { spec, serial } = pair.source.sim;
    // The step stays at work until the app has missed the drive.
    spec.bytes_per_second = MIB / 8;
    const { to } = pair.source.sim.record.at(-1);
    pair.source.release();
    await until(() => pair.source.sim.record.at(-1).to > to);
    rig.host.pull(serial);
    await rig.app.inside().engine.hosts.require('default').drives(0);
    expect((await pair.waits(/source is not attached/)).rescued_bytes).toBeGreaterThan(rescued_bytes);
    await rig.host.reboot();
    spec.bytes_per_second = 1e10;
    rig.host.plug(serial);
    await completes(pair);
  });

  test('after a power cut in the step that copied the partition table', async () => {
    const pair = addPair(rig, { bytes_per_second: 10 * MIB });
    pair.source.holdWhen(({ kind, job }) => kind === 'read' && job);
    await pair.start();
    expect(await pair.source.reaches(() => pair.target.sim.data)).toMatchObject({ rescued_bytes: 0 });
    await rig.host.reboot();
    pair.source.sim.spec.bytes_per_second = 1e10;
    await completes(pair);
  });

  test('after a power cut that follows that step, before the app has read its log', async () => {
    const pair = addPair(rig);
    await Promise.all([cutPowerAfterStep(rig.host, /^LISTS=.*RANGES/), pair.start()]);
    await completes(pair);
  });
});

describe.concurrent('a rescue waits', () => {
  test.each(['source', 'target'])('for a %s that is pulled, for longer than the stuck limit', async (which) => {
    const pair = addPair(rig);
    await pair.startHeld();
    rig.host.pull(pair[which].serial);
    pair.source.release();
    await pair.waits(new RegExp(`${which} is not attached`));
    await rig.polls(18);
    rig.host.plug(pair[which].serial);
    await completes(pair);
  });

  test('for a source that fails every read, and marks none of it bad', async () => {
    const pair = addPair(rig);
    await pair.startHeld();
    pair.source.sim.deaf = true;
    pair.source.release();
    await pair.waits(/answers no read/);
    expect((await pair.source.alert('job_interrupted')).error_text).toContain('answers no read');
    expect((await pair.map()).bytes).toMatchObject({ bad: 0, untrimmed: 0 });
    pair.source.sim.deaf = false;
    await completes(pair);
  });

  test('each time that a sector hangs the source, and gets past that sector', async () => {
    const { source, start } = addPair(rig, { flaws: [{ offset: 5 * MIB, length: 512, kind: 'unreadable' }] });
    const { sim } = source;
    sim.note = ({ from, to }) => {
      if (from > 5 * MIB || to <= 5 * MIB) return;
      sim.deaf = true;
      setImmediate(() => Object.assign(sim, { deaf: false }));
    };
    await start({ retries: 0 });
    expect(await source.ended()).toMatchObject({ state: 'completed', unread_bytes: 512 });
    expect(rangesIn(await source.read('mapfile'), '-')).toEqual([[5 * MIB, 512]]);
  });

  test.each(['source', 'target'])('while the host has the %s mounted', async (which) => {
    const pair = addPair(rig);
    await pair.startHeld();
    await inAGap(pair, () => Object.assign(pair[which].sim, { use: { kind: 'mount', path: '/media' } }));
    const writes = pair.target.writes().length;
    await pair.waits(new RegExp(`The ${which}, .*mounted at /media`));
    await rig.polls(2);
    expect(pair.target.writes()).toHaveLength(writes);
    pair[which].sim.use = null;
    const { warnings } = await completes(pair);
    expect(warnings.join()).toMatch(which === 'source' ? /torn/ : /^$/);
  });

  test.each(['source', 'target'])('while the %s is too hot', async (which) => {
    const pair = addPair(rig);
    await pair.startHeld();
    pair[which].sim.smart.temperature_c = 70;
    expect(await pair.source.reaches('paused')).toMatchObject({
      paused_by: 'heat',
      status_text: expect.stringContaining(`The ${which} is at 70 °C`),
    });
    await until(() => !pair.target.sim.claimed);
    pair[which].sim.smart.temperature_c = 30;
    await completes(pair);
  });

  test('not for a source whose SMART hangs', async () => {
    const pair = addPair(rig);
    await pair.startHeld();
    pair.source.sim.smartHangs = true;
    await rig.polls(6);
    await completes(pair);
  });

  test('for room, and for its image, which it never makes again', async () => {
    const { images } = rig.host;
    const [folder, image_path] = ['/mnt/some room', '/mnt/some room/a $(b).img'];
    const pair = addPair(rig);
    images.folders.set(folder, SIZE);
    expect(await pair.startHeld({ image_path })).toMatchObject({ image_path, target_id: null });
    const image = images.files.get(image_path);

    await inAGap(pair, () => images.folders.set(folder, 0));
    await pair.waits(/is full/);
    images.files.delete(image_path);
    images.folders.set(folder, SIZE);
    await pair.waits(/is missing/);
    await rig.polls(2);
    expect(images.files.has(image_path)).toBe(false);

    images.create(image_path, SIZE);
    await rig.polls(3);
    expect(images.files.get(image_path).record).toEqual([]);
    images.files.set(image_path, image);
    await completes(pair, image);
  });
});

describe.concurrent('a rescue writes no more to a target that in a gap', () => {
  test.each([
    ['was formatted', (sim) => sim.putData()],
    ['had its copy mounted and changed', (sim) => sim.data.revision++],
    ['had finished ranges overwritten', (sim) => sim.putRawData({ from: 10 * MIB, to: 12 * MIB })],
  ])('%s', async (_, change) => {
    const pair = addPair(rig);
    await pair.startHeld();
    let writes: unknown;
    await inAGap(pair, () => {
      change(pair.target.sim);
      writes = structuredClone(pair.target.writes());
    });
    expect(await pair.source.ended()).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE HAS DATA' });
    expect(pair.target.writes()).toEqual(writes);
  });

  test('was formatted, though the lost step could have written there', async () => {
    const pair = addPair(rig, { bytes_per_second: 10 * MIB });
    pair.source.holdWhen(({ kind, job }) => kind === 'read' && job);
    await pair.start();
    await pair.source.reaches(() => pair.target.sim.data);
    await inAGap(pair, () => pair.target.sim.putData({ type: 'xfs', label: 'new' }));
    expect(await pair.source.ended()).toMatchObject({ failure_reason: 'DRIVE HAS DATA' });
    expect(pair.target.sim.data.type).toBe('xfs');
  });
});

test('a step that the host could not start is waited out, with what the host said', async () => {
  const pair = addPair(rig);
  const { launch_step } = rig.host.functions;
  rig.host.functions.launch_step = () => failure('sh: cannot fork');
  await pair.start();
  await pair.source.reaches(({ status_text }) => /could not start the copy\. sh: cannot fork/.test(status_text));
  rig.host.functions.launch_step = launch_step;
  await completes(pair);
});
