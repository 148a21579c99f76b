import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../src/domain/format.ts';
import { orNothing } from '../../src/jobs/runs/runs.ts';
import { until } from '../support/until.ts';
import { strike } from './faults.ts';
import { violationsIn } from './invariants.ts';
import { judgeRescue, RESCUE_STRIKES, startRescue } from './rescue.ts';
import type { Scenario } from './scenario.ts';
import type { Temporal } from './servers.ts';
import { createWorld, type World } from './world.ts';

const SLOWLY = { interval: 1000 };

async function allEnded(world: World): Promise<boolean> {
  const jobs = [...(await world.jobs()), ...(await world.rescues())];
  const lost = jobs.filter(({ state, needs_resume }) => world.resumes && needs_resume && state === 'interrupted');
  for (const { id } of lost) await world.app.http.post(`burnin/${id}/resume`);
  return jobs.every(({ finished_at }) => finished_at);
}

/** Settles in the very moment that the last of them begins, or with false if the jobs end first. */
function afterMoreWork(world: World, count: number): Promise<boolean> {
  let left = count;
  return new Promise<boolean>((resolve, reject) => {
    world.work.on('begun', () => --left === 0 && resolve(true));
    const what = 'the jobs to go on';
    until(async () => left <= 0 || (await allEnded(world)), { ...SLOWLY, what }).then(() => resolve(false), reject);
  }).finally(() => world.work.removeAllListeners());
}

/** Nothing runs on a host, and no workflow is open but a failed drive's quarantine. */
async function isAtRest({ hosts, candidates, workflowOf }: World): Promise<boolean> {
  if (hosts.some((host) => host.runningSteps().length > 0)) return false;
  const runs = await Promise.all(candidates.map((subject) => workflowOf(subject).describe().catch(orNothing)));
  return runs.every((run) => run?.status.name !== 'RUNNING' || run.type === 'quarantine');
}

async function startAll(world: World): Promise<void> {
  if (world.rescue) await startRescue(world, world.rescue);
  for (const subject of world.candidates) {
    const { status, body } = await world.start(subject);
    if (status !== 202) throw new Error(`A start was refused: ${JSON.stringify(body)}`);
  }
}

async function strikeAll(world: World): Promise<void> {
  const { rescue, scenario } = world;
  for (const [index, { after, delay_ms, fault }] of scenario.faults.entries()) {
    if (!(await afterMoreWork(world, after))) return;
    if (delay_ms > 0) await sleep(delay_ms);
    const beside = scenario.rescue?.faults[index];
    if (beside) world.struck.push(beside);
    const end = beside && (await RESCUE_STRIKES[beside](rescue));
    await strike(world, fault);
    if (end) await end();
  }
}

/** A leaked slot shows here: where a host has more jobs than slots, one would never end. */
async function runToTheEnd(world: World): Promise<void> {
  await startAll(world);
  await strikeAll(world);
  await until(() => allEnded(world), { ...SLOWLY, what: 'every job to end' });
  await until(() => isAtRest(world), { ...SLOWLY, what: 'every step and workflow to end' });
}

export async function play(scenario: Scenario, temporal: Temporal) {
  const world = await createWorld(scenario, temporal);
  try {
    const stuck = await runToTheEnd(world).then(
      () => [],
      (error) => [messageOf(error)],
    );
    const jobs = await Promise.all((await world.jobs()).map(({ id }) => world.app.http.read(`burnin/${id}`)));
    const rescues = await world.rescues();
    const restored = world.candidates.some(({ befell }) => befell.restored);
    const ofRescue = new Set(rescues.flatMap((job) => [...judgeRescue(world.rescue, job, restored)]));
    const audit = await world.app.http.read('audit');
    const story = [
      JSON.stringify(scenario),
      ...audit.toReversed().map(({ created_at, message }) => `${created_at} ${message}`),
      world.app.output(),
    ].join('\n');
    return {
      violations: [...stuck, ...world.violations, ...violationsIn(world, jobs), ...ofRescue],
      jobs: [...jobs, ...rescues],
      struck: world.struck,
      waits: world.waits,
      story,
    };
  } finally {
    await world.close();
  }
}
