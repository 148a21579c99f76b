import type { JobDetail } from '../../src/api/schemas/job.ts';
import type { Access } from '../../src/simulator/drive/drive.ts';
import { type Extent, overlay, within } from '../../src/simulator/drive/extents.ts';

// Spelt out here, so that a change to the app's plan can't change what counts as proof.
export const PASSES = {
  thorough: { '0xaa': /^pattern 170$/, '0x55': /^pattern 85$/, '0xff': /^pattern 255$/, '0x00': /^pattern 0$/ },
  fast: { "the job's own data": /^(fill|tail) / },
};

/** The first byte that wasn't both written with such content and then compared with it, if there is one. */
function firstUnproven(accesses: Access[], wanted: RegExp, size: number): number | undefined {
  let written: Extent[] = [];
  let proven: Extent[] = [];
  for (const { kind, from, to, content } of accesses) {
    if (kind === 'write') written = overlay(written, { from, to, content: `${content}`, shift: 0 });
    else if (wanted.test(`${content}`)) {
      const matching = within(written, { from, to }).filter((extent) => extent.content === content);
      for (const extent of matching) proven = overlay(proven, { ...extent, content: 'proven' });
    }
  }
  const reach = proven[0]?.from === 0 ? proven[0].to : 0;
  return reach < size ? reach : undefined;
}

/** What the drive's own record lacks for the pass of this job, with those that it continues. */
export function gapsInProof({ run_id, surface_mode, size_bytes, earlier_jobs }: JobDetail, record: Access[]): string[] {
  const runs = [run_id, ...earlier_jobs.map((earlier) => earlier.run_id)];
  const accesses = record.filter(({ job }) => runs.includes(job));
  return Object.entries(PASSES[surface_mode]).flatMap(([name, content]) => {
    const byte = firstUnproven(accesses, content, size_bytes);
    return byte === undefined ? [] : `byte ${byte} was not written and read back with ${name}`;
  });
}
