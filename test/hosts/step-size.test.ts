import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FIRST_CHECKPOINT, unbegun } from '../../src/domain/scan/checkpoint.ts';
import { listMarks } from '../../src/domain/scan/marks.ts';
import { planScan } from '../../src/domain/scan/plan.ts';
import { driveRehearsal } from '../../src/domain/scan/rehearsal.ts';
import { taskFor } from '../../src/domain/scan/task.ts';
import { simulate } from './support.ts';

const LARGEST = 256e12;
// A quarter of what a sudo that logs subcommands can take, for all the arguments together.
const MOST_BYTES = 1024;

const scans = fc.record({
  size: fc.oneof(
    fc.constant(LARGEST),
    fc.integer({ min: 2048, max: LARGEST / 512 }).map((sectors) => sectors * 512),
  ),
  mode: fc.constantFrom('thorough', 'fast'),
  bad: fc.constantFrom(0, 1, 500, 10_000),
  suspects: fc.constantFrom(0, 0, 1, 2000),
  signatures: fc.constantFrom(0, 4, 700),
  task: fc.nat(),
});

const spread = (count, { from, to }) =>
  Array.from({ length: count }, (_, index) => from + Math.floor(((to - from) / 4096) * (index / count)) * 4096);

test("no step's arguments grow with the drive, its bad blocks or its signatures, up to 256 TB", async () => {
  const { simulated, host, drive } = await simulate(undefined, { ssh_user: 'admin' });
  const listed = await drive('ZL2ABC');
  let sent = '';
  simulated.functions.launch_step = (...values) => {
    sent = values.join(' ');
    return { status: 0, output: '' };
  };
  const tasks = new Set();

  await fc.assert(
    fc.asyncProperty(scans, async ({ size, mode, ...counts }) => {
      const runId = randomUUID();
      const plan = planScan(size, mode);
      const lastOfEachKind = [...new Map(plan.steps.map((step) => [step.task, step])).values(), { task: 'probe' }];
      const step = lastOfEachKind[counts.task % lastOfEachKind.length];
      const whole = { from: 0, to: plan.segments.at(-1).to };
      const suspects = ['clear', 'probe'].includes(step.task) ? [] : spread(counts.suspects, step.segment ?? whole);
      const checkpoint = { ...FIRST_CHECKPOINT, step: Math.abs(plan.steps.indexOf(step)), suspects };
      const scan = { plan, checkpoint, bad: spread(counts.bad, whole), unreadable: [], threshold: 10_000 };
      const signatures = Array.from({ length: counts.signatures }, (_, index) => `${index}:0x438:ext4:${runId}`);
      const sized = { ...listed, device: { ...listed.device, size_bytes: size } };

      for (const task of [
        { ...taskFor(scan, step, runId), MARKS: listMarks(scan) },
        driveRehearsal(size, mode, runId),
      ]) {
        await host.runStep({ runId, launch: Date.now() }, sized, signatures, task);
        expect(sent).toContain(`TASK=${task.TASK}`);
        expect(sent.length).toBeLessThan(MOST_BYTES);
        tasks.add(task.TASK);
      }
    }),
    { seed: 1, numRuns: 80 },
  );
  expect([...tasks].sort().join(' ')).toBe(
    'check_stamps clear fill probe recheck rehearse_reads remove_stamps sweep verify',
  );
});

test('the stamps of 256 TB reach their step through such a sudo', async () => {
  const spec = { serial: 'HUGE1', model: 'HDD', kind: 'ata', size_bytes: LARGEST };
  const { host, drive } = await simulate([spec], { ssh_user: 'admin' });
  const plan = planScan(LARGEST, 'thorough');
  const name = { runId: randomUUID(), launch: 1 };
  const scan = unbegun(plan);
  await host.runStep(name, await drive('HUGE1'), [], taskFor(scan, { task: 'check_stamps', pattern: 0 }, name.runId));
  expect((await host.stepReport(name)).stamps.lost).toEqual(plan.segments.map(({ from }) => from));
});
