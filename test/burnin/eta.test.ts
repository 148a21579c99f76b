import { expect, test } from 'vitest';
import { bytesOf, planScan } from '../../src/domain/scan/plan.ts';
import { scanSecondsLeft } from '../../src/domain/scan/progress.ts';
import { SimulatedDrive } from '../../src/simulator/drive/drive.ts';

test.each([
  ['a disk', 'thorough', 1, 0.1],
  ['a disk', 'fast', 1, 0.1],
  ['a disk', 'thorough', 292, 0.001],
  ['an SSD', 'thorough', 1, 0.001],
])('the time left for %s of 20 TB in a %s scan, after %d segments, is off by under %d', (what, mode, done, error) => {
  const solidState = what === 'an SSD';
  const drive = new SimulatedDrive(
    { serial: 'A', model: 'B', kind: 'ata', size_bytes: 20e12, solid_state: solidState },
    1,
  );
  const plan = planScan(20e12, mode);
  const scanned = plan.segments
    .slice(0, done)
    .map(({ from }) => ({ offset: from, bytes_per_second: drive.speedAt(from) }));
  const index = 1 + done;
  const truth = plan.steps
    .slice(index)
    .reduce((sum, step) => sum + bytesOf(step) / drive.speedAt(step.segment?.from ?? 0), 0);
  const estimate = scanSecondsLeft(
    plan,
    { index, share: 0 },
    { scanned, latest: scanned.at(-1), gapSeconds: 0, solidState },
  );
  expect(Math.abs(estimate / truth - 1)).toBeLessThan(error);
});
