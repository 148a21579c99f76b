import { AsyncLocalStorage } from 'node:async_hooks';
import { afterAll, test, vi } from 'vitest';
import type { App } from '../../src/app/app.ts';
import * as engineModule from '../../src/app/engine.ts';
import type { Checkpoint } from '../../src/domain/scan/checkpoint.ts';
import { checkpointFact, pauseFact } from '../../src/store/facts.ts';
import { HOST_STRIKES } from './host-faults.ts';
import { play } from './play.ts';
import type { Fault, Scenario } from './scenario.ts';
import { startTemporalWithTwoNamespaces } from './servers.ts';

const temporal = await startTemporalWithTwoNamespaces();
afterAll(temporal.close);

/** Replaces a part of the app with a broken one, at each start and before the app does anything. */
type Sabotage = (app: Pick<App, 'engine' | 'store' | 'client'>) => void;

const sabotaging = new AsyncLocalStorage<Sabotage>();
const { createEngine } = engineModule;
vi.spyOn(engineModule, 'createEngine').mockImplementation((dependencies) => {
  const engine = createEngine(dependencies);
  sabotaging.getStore()?.({ ...dependencies, engine });
  return engine;
});

// The two rehearsals and the capacity probe.
const FIRST_STEPS = 3;

/** One good drive, whose fast scan comes first: eight steps that write, then eight that read. */
const oneFault = (name: string, is: Fault['is'], after: number): Scenario => ({
  name,
  own_process: false,
  hosts: is in HOST_STRIKES ? ['default', 'second'] : ['default'],
  slots: 1,
  candidates: [
    {
      kind: 'ata',
      condition: 'good',
      place: 0,
      size_bytes: 2 ** 25,
      holds_old_data: false,
      surface_mode: 'fast',
      stage_order: ['surface_validate'],
    },
  ],
  faults: [{ after: FIRST_STEPS + after, delay_ms: 0, fault: { is, drive: 0, host: 0, ms: 0, meanwhile: [] } }],
});

const allowWhateverIsThere: Sabotage = ({ engine: { hosts } }) => {
  const host = hosts.require('default');
  const { runStep } = host;
  host.runStep = async (name, drive, _confirmed, task) =>
    runStep(name, drive, (await host.probe(drive)).signatures, task);
};

const countLostStepAsDone: Sabotage = ({ store: { facts } }) => {
  const { set } = facts;
  facts.set = (jobId, fact, value) => {
    const before = fact.name === checkpointFact.name ? facts.get(jobId, checkpointFact) : undefined;
    const next = value as Checkpoint;
    const isLost = before?.launched && !next.launched && next.step === before.step && !before.probe;
    set(jobId, fact, isLost ? { ...value, step: next.step + 1 } : value);
  };
};

const forgetCheckpointAtStart: Sabotage = ({ store: { jobs, facts } }) => {
  for (const { id } of jobs.open()) {
    const checkpoint = facts.get(id, checkpointFact);
    if (checkpoint) facts.set(id, checkpointFact, { ...checkpoint, step: 0, launched: false });
  }
};

const readNoMarks: Sabotage = ({ engine: { hosts } }) => {
  const host = hosts.require('default');
  const { runStep } = host;
  host.runStep = (name, drive, signatures, task) => runStep(name, drive, signatures, { ...task, MARKS: [] });
};

const takeLostForTerminated: Sabotage = ({ engine: { workflows } }) => {
  const { runOf } = workflows;
  workflows.runOf = async (job) => (await runOf(job)) ?? { status: 'TERMINATED', runId: job.run_id };
};

const leaveStartsUnmarked: Sabotage = ({ client: { workflow } }) => {
  const start = workflow.start.bind(workflow);
  workflow.start = (type, options) => start(type, { ...options, memo: undefined });
};

const forgetPause: Sabotage = ({ store: { facts } }) => {
  const { set } = facts;
  facts.set = (jobId, fact, value) => fact !== pauseFact && set(jobId, fact, value);
};

const continueOneStepOn: Sabotage = ({ store: { facts, jobs } }) => {
  const { set } = facts;
  facts.set = (jobId, fact, value) => {
    const inherits = fact === checkpointFact && jobs.get(jobId)?.resume_job && !facts.get(jobId, fact);
    set(jobId, fact, inherits ? { ...value, step: (value as Checkpoint).step + 2 } : value);
  };
};

/** Only the scan and a start ask about a drive with its `device`. The API still shows all that the app knows. */
const scanWhatOthersSee: Sabotage = ({ store: { sightings } }) => {
  const { elsewhere } = sightings;
  sightings.elsewhere = (hostId, drive) => ('device' in drive ? [] : elsewhere(hostId, drive));
};

const forgetAbsentHosts: Sabotage = ({ store: { sightings } }) => {
  const { elsewhere } = sightings;
  sightings.elsewhere = (hostId, drive) => elsewhere(hostId, drive).filter(({ away }) => !away);
};

const followTheDrive: Sabotage = ({ engine: { hosts }, store: { jobs, drives } }) => {
  const { require } = hosts;
  hosts.require = (id) => {
    const [job] = jobs.open();
    if (job?.host_id !== id) return require(id);
    return new Proxy(require(id), { get: (_, key) => require(drives.get(job.drive_id)?.host_id ?? id)[key] });
  };
};

test.concurrent.for([
  {
    broken: 'a scan that goes on while another host sees its drive',
    sabotage: scanWhatOthersSee,
    fault: ['SHARE', 'share', 1],
    violation: 'while the app knew that another host has it',
  },
  {
    broken: 'a scan that goes on when the host that uses its drive is down',
    sabotage: forgetAbsentHosts,
    fault: ['ABSENT', 'share_in_use', 1],
    violation: 'while the app knew that another host has it',
  },
  {
    broken: 'a job that follows its drive to another host',
    sabotage: followTheDrive,
    fault: ['FOLLOW', 'move_and_back', 1],
    violation: 'through second by a job of default',
  },
  {
    broken: 'a scan that goes on after a pull without reading its marks',
    sabotage: readNoMarks,
    fault: ['MARKS', 'raw_data', 4],
    violation: 'lost data that had taken the place of its marks',
  },
  {
    broken: 'a scan that goes on from a backup without reading its marks',
    sabotage: readNoMarks,
    fault: ['BACKUP', 'old_backup', 2],
    violation: 'lost data that had taken the place of its marks',
  },
  {
    broken: 'a lost workflow that ends its job',
    sabotage: takeLostForTerminated,
    fault: ['LOST', 'wrong_namespace', 2],
    violation: 'is unknown: TERMINATED',
  },
  {
    broken: 'a start that goes on though its reply was lost',
    sabotage: leaveStartsUnmarked,
    fault: ['REPLY', 'lost_reply', 1],
    violation: 'by a start that was reported as failed',
  },
  {
    broken: 'a pause that stops nothing',
    sabotage: forgetPause,
    fault: ['PAUSE', 'pause', 1],
    violation: 'written to while paused',
  },
  {
    broken: 'a continued job that skips a step',
    sabotage: continueOneStepOn,
    fault: ['CONTINUE', 'cancel_and_continue', 9],
    violation: 'passed without proof',
  },
  {
    broken: 'a guard that allows whatever it finds',
    sabotage: allowWhateverIsThere,
    fault: ['GUARD', 'file_system', 1],
    violation: 'lost data that nobody agreed to erase',
  },
  {
    broken: 'a checkpoint that skips a lost step',
    sabotage: countLostStepAsDone,
    fault: ['SKIP', 'reboot', 12],
    violation: `passed without proof: byte ${3 * 2 ** 22} was not written and read back`,
  },
  {
    broken: 'a checkpoint that a restart forgets',
    sabotage: forgetCheckpointAtStart,
    fault: ['FORGET', 'kill', 9],
    violation: 'repeated 8 segments',
  },
] as const)('the fault test catches $broken', async ({ sabotage, fault: [name, is, after], violation }, { expect }) => {
  const [whole, broken] = await Promise.all([
    play(oneFault(`${name}WHOLE`, is, after), temporal),
    sabotaging.run(sabotage, () => play(oneFault(`${name}BROKEN`, is, after), temporal)),
  ]);
  expect(whole.violations, whole.story).toEqual([]);
  expect(broken.violations, broken.story).toContainEqual(expect.stringContaining(violation));
});

/** It keeps to the names that the drives had at the start, and asks for no seal. */
const copyByNames: Sabotage = ({ engine: { hosts } }) => {
  const host = hosts.require('default');
  const { runStep } = host;
  host.runStep = (name, drives, signatures, task) => {
    if (!('source' in drives)) return runStep(name, drives, signatures, task);
    const [source, target] = [drives.source, drives.target].sort((a, b) => a.devname.localeCompare(b.devname));
    return runStep(name, { source, target }, signatures, { ...task, PLACES: [] });
  };
};

test.concurrent('the fault test catches a rescue whose drives change places', async ({ expect }) => {
  const scenario = { ...oneFault('PLACES', 'swap', 8), rescue: { bad_places: [], faults: [] } };
  const { violations, story } = await sabotaging.run(copyByNames, () => play(scenario, temporal));
  expect(violations, story).toContain('PLACESSOURCE, a source, was written to');
});
