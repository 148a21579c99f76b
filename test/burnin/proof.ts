import { expect } from 'vitest';
import { gapsInProof } from '../chaos/proof.ts';
import { SEGMENT } from './rig.ts';

/** By the drive's own record, every byte was written and read back as the job's mode demands. */
export async function expectProvenPass(drive) {
  const job = await drive.ended();
  expect(job).toMatchObject({ state: 'passed', error_text: null, percent: 100 });
  expect(gapsInProof(job, drive.sim.record)).toEqual([]);
  return job;
}

/** The offsets of the segments that were written more than once with one pattern. */
export function repeatedSegments(drive) {
  const writes = drive.writes().filter(({ from, to }) => to - from > 4096);
  const repeats = writes.filter((write, index) =>
    writes.slice(0, index).some(({ from, content }) => from === write.from && content === write.content),
  );
  return repeats.map(({ from }) => from);
}

/** What a stop costs where `startHeld` holds a scan. The fast one is held before it writes its segment. */
export const heldSegment = (mode) => (mode === 'thorough' ? [3 * SEGMENT] : []);

export const stagesOf = ({ stages }) => stages.map(({ stage_name, state }) => `${stage_name} ${state}`);
