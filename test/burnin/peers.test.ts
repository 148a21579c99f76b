import { describe, expect, test } from 'vitest';
import { peersOf, slowerThanPeers } from '../../src/domain/scan/peers.ts';
import { FAST, SEGMENT, useRig } from './rig.ts';

const rig = useRig();
const [QUICK, SLOW] = [1e10, 25e6];

/** Each test has a model of its own. */
async function scan(model, bytes_per_second, spec = {}, options = FAST) {
  const drive = rig.add({ model, bytes_per_second, ...spec });
  return { drive, job: await drive.run(options) };
}

describe.concurrent('a slow drive', () => {
  test('is warned of once it has two peers, counting one that is still running, and passes', async () => {
    const running = rig.add({ model: 'TWIN' });
    running.holdAt(4 * SEGMENT);
    await running.start(FAST);
    await Promise.all([running.held(), scan('TWIN', QUICK)]);

    const { drive, job } = await scan('TWIN', SLOW);
    const figures = /slower than 2 other scans.* [\d.]+ MB\/s against their median of [\d.]+ GB\/s.*USB/;
    expect(job).toMatchObject({ state: 'passed', warnings: [expect.stringMatching(figures)] });
    const { peers } = await drive.read('surface');
    expect(peers.count).toBe(2);
    const offsets = (segments) => segments.map(({ offset }) => offset);
    expect(offsets(peers.segments)).toEqual(offsets((await running.read('surface')).segments));
    running.release();
    expect((await running.ended()).warnings).toEqual([]);
  });

  test('has no peer in another model, size or mode', async () => {
    await Promise.all([
      scan('LONE', QUICK),
      scan('LONE 2', QUICK),
      scan('LONE', QUICK, { size_bytes: 16 * SEGMENT }),
      scan('LONE', QUICK, {}, { ...FAST, surface_mode: 'thorough' }),
    ]);
    const { drive, job } = await scan('LONE', SLOW);
    expect([job.warnings, (await drive.read('surface')).peers]).toEqual([[], { count: 1, segments: [] }]);
  });
});

describe('at 24 TB', () => {
  const length = 64 * 1024 ** 3;
  /** From 280 MB/s down to half of that. */
  const speeds = (share, count = 350) =>
    Array.from({ length: count }, (_, index) => ({
      offset: index * length,
      length,
      bytes_per_second: share * 280e6 * (1 - index / 700),
    }));
  const against = (own, ...others) =>
    slowerThanPeers(own, peersOf(others.flatMap((each, job_id) => each.map((segment) => ({ job_id, ...segment })))));

  test('the line is at 70% of the median', () => {
    expect(against(speeds(0.69), speeds(1), speeds(1))).toMatch(/or 6[89]%/);
    expect(against(speeds(0.71), speeds(1), speeds(1))).toBeNull();
    expect(against(speeds(0.69), speeds(0.3), speeds(1), speeds(5))).toMatch(/slower than 3 /);
  });

  test('peers that have seen only the fast start of their disks make no sound drive look slow', () => {
    expect(against(speeds(0.9), speeds(1, 10), speeds(1, 20))).toBeNull();
  });
});
