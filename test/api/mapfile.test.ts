import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mapfileOf } from '../../src/domain/scan/mapfile.ts';
import { addJob, isOnPath, startApi } from './support.ts';

const BLOCK = 4096;

test.runIf(isOnPath('ddrescuelog'))('ddrescuelog reads the verified, bad and untested blocks', async () => {
  const { store, get, dir } = await startApi();
  const scan = (size_bytes, segments, bad) => {
    const { id } = addJob(store, `D${size_bytes}`, { size_bytes });
    for (const [offset, length, verified] of segments) {
      store.surface.saveSegment(id, 2, { offset, length, verified, bytes_per_second: null });
    }
    const blocks = bad.map((block) => ({ offset: block * BLOCK, kind: 'unreadable' }));
    store.surface.addBadBlocks(id, blocks);
    return async (...options) => {
      writeFileSync(join(dir, 'map'), (await get(`burnin/${id}/mapfile`)).text);
      const output = execFileSync('ddrescuelog', [...options, join(dir, 'map')], { encoding: 'utf8' });
      return output.split('\n').filter(Boolean).map(Number);
    };
  };

  const segments = [
    [0, 4 * BLOCK, true],
    [4 * BLOCK, 2 * BLOCK, false],
  ];
  const partly = scan(8 * BLOCK + 512, segments, [1, 2, 8]);
  expect(await partly('-b4096', '-l+')).toEqual([0, 3]);
  expect(await partly('-b4096', '-l-')).toEqual([1, 2, 8]);
  expect(await partly('-b4096', '-l?')).toEqual([4, 5, 6, 7]);
  await expect(partly('--done-status')).rejects.toThrow();

  expect(await scan(20e12, [[0, 20e12, true]], [])('--done-status')).toEqual([]);
  expect(await scan(24e12, [], [5e9])('-b4096', '-l-')).toEqual([5e9]);
});

test('the ranges cover the drive exactly, and only what is verified and not bad is +', () => {
  const block = fc.record({ verified: fc.option(fc.boolean()), bad: fc.boolean() });
  const property = fc.property(fc.array(block, { minLength: 1 }), fc.nat(7), (blocks, missingSectors) => {
    const size_bytes = blocks.length * BLOCK - missingSectors * 512;
    const placed = blocks.map((each, index) => ({ ...each, offset: index * BLOCK, length: BLOCK }));
    const map = {
      segments: placed.filter(({ verified }) => verified !== null),
      bad_blocks: placed.filter(({ bad }) => bad),
    };

    let sectors = '';
    for (const [, start, length, status] of mapfileOf({ id: 1, size_bytes }, map).matchAll(
      /^(0x\w+) +(0x\w+) +(.)$/gm,
    )) {
      expect(Number(start)).toBe(sectors.length * 512);
      expect(status).not.toBe(sectors.at(-1));
      sectors += status.repeat(Number(length) / 512);
    }
    const expected = blocks.map(({ verified, bad }) => (bad ? '-' : verified ? '+' : '?').repeat(8)).join('');
    expect(sectors).toBe(expected.slice(0, size_bytes / 512));
  });
  fc.assert(property, { seed: 1 });
});
