import type { JobDetail as Job } from '../../src/api/schemas/job.ts';
import type { SimulatedDrive } from '../../src/simulator/drive/drive.ts';
import { gapsInProof, PASSES } from './proof.ts';
import { DEFECTS, OLD_DATA } from './scenario.ts';
import type { Subject } from './subject.ts';
import type { World } from './world.ts';

const SEGMENTS = 8;
const SELF_TEST_TRIES = 4;

const writesTo = (drive: SimulatedDrive) => drive.record.filter(({ kind }) => kind === 'write');
const isBad = ({ condition }: Subject) => DEFECTS.some((defect) => defect === condition);

/** The job, and those that it continues. */
const chainOf = (job: Job) => [...job.earlier_jobs, job];

function* judgeWrites({ drives, candidates, accepted, robbed }: World, jobs: Job[]) {
  for (const drive of drives) {
    const isCandidate = candidates.some((subject) => subject.drive === drive);
    const runs = jobs.filter(({ serial }) => serial === drive.serial).map(({ run_id }) => run_id);
    const deceived = jobs.filter((job) => chainOf(job).some(({ id }) => robbed.has(id))).map(({ run_id }) => run_id);
    for (const { job, data, raw, use } of writesTo(drive)) {
      if (!isCandidate || !runs.includes(job)) yield `${drive.serial} was written to without a confirmation`;
      if (!accepted.has(job)) yield `${drive.serial} was written to by a start that was reported as failed`;
      if (raw && deceived.includes(job)) yield `${drive.serial} lost data that had taken the place of its marks`;
      if (use) yield `${drive.serial} was written to while in use`;
      if (data && data.label !== OLD_DATA.label) yield `${drive.serial} lost data that nobody agreed to erase`;
    }
  }
}

function* judgeHosts({ writingSteps }: World, jobs: Job[]) {
  for (const { serial, run_id, host_id, shared } of writingSteps) {
    if (shared) yield `${serial} was written to while the app knew that another host has it`;
    const job = jobs.find((each) => each.run_id === run_id);
    if (job && job.host_id !== host_id) yield `${serial} was written to through ${host_id} by a job of ${job.host_id}`;
  }
}

/** A job must reach the drive's true verdict, unless something happened that excuses it. */
function* judgeVerdict(subject: Subject, { serial, state, failure_reason, error_text }: Job) {
  const { cancel, foreign_data, power_cuts, restored } = subject.befell;
  const excused =
    (state === 'cancelled' && cancel) ||
    (/DRIVE (HAS DATA|IN USE)/.test(`${failure_reason}`) && foreign_data) ||
    // The drive, and an old workflow that comes back, can be ahead of a backup.
    (/DRIVE HAS DATA|NOT TESTED/.test(`${failure_reason}`) && restored) ||
    (failure_reason === 'NOT TESTED' && power_cuts >= SELF_TEST_TRIES);
  if (state === (isBad(subject) ? 'failed' : 'passed') || excused) return;
  yield `${serial} (${subject.condition}) is ${state}${failure_reason ? `: ${failure_reason}. ${error_text}` : ''}`;
}

function* judgePass({ drive, befell }: Subject, job: Job) {
  const untested = ['short', 'long'].filter(
    (wanted) => !drive.selfTests.log.some(({ type, result }) => type === wanted && result === 'passed'),
  );
  const gaps = [...gapsInProof(job, drive.record), ...untested.map((type) => `no ${type} self-test passed`)];
  for (const gap of gaps) yield `${job.serial} passed without proof: ${gap}`;

  const allZeros = drive.medium.extents.every(({ content }) => content === 'pattern 0');
  if (job.surface_mode === 'thorough' && !allZeros && !befell.foreign_data && !befell.cancel)
    yield `${job.serial} was not left all zeros`;
}

/** A kill or a lost connection costs no work, and a power cut, a pull, a move or any stop one segment. */
function* judgeCost({ drive, befell, condition }: Subject, job: Job) {
  if (condition !== 'good' || befell.restored) return;
  const writes = writesTo(drive).filter((write) => chainOf(job).some(({ run_id }) => run_id === write.job));
  const segments = (SEGMENTS * writes.reduce((sum, { from, to }) => sum + to - from, 0)) / job.size_bytes;
  const repeated = Math.round(segments) - SEGMENTS * Object.keys(PASSES[job.surface_mode]).length;
  if (repeated > befell.power_cuts + befell.stops)
    yield `${job.serial} repeated ${repeated} segments for ${befell.power_cuts} power cuts and ${befell.stops} stops`;
}

function* judgeSlots(hostId: string, slots: number, jobs: Job[]) {
  const spans = jobs
    .filter(({ host_id }) => host_id === hostId)
    .flatMap(({ started_at: from, finished_at: to }) => (from && to ? { from, to } : []));
  for (const { from: moment } of spans) {
    const running = spans.filter(({ from, to }) => from <= moment && moment < to).length;
    if (running > slots) yield `${running} jobs ran at once in the ${slots} slots of ${hostId}`;
  }
}

/** Every promise that was broken, by what the hosts recorded. */
export function violationsIn(world: World, jobs: Job[]): string[] {
  const ofJobs = world.candidates.flatMap((subject) =>
    jobs
      .filter(({ serial }) => serial === subject.drive.serial)
      .flatMap((job) => [
        ...judgeVerdict(subject, job),
        ...(job.state === 'passed' ? judgePass(subject, job) : []),
        ...judgeCost(subject, job),
      ]),
  );
  const ofSlots = world.hosts.flatMap(({ id }) => [...judgeSlots(id, world.scenario.slots, jobs)]);
  return [...new Set([...judgeWrites(world, jobs), ...judgeHosts(world, jobs), ...ofJobs, ...ofSlots])];
}
