import { isBusy } from '../inventory.ts';
import type { Device, Machine } from '../machine.ts';
import { fill, verify } from './fast.ts';
import { clear, guard, recogniseDrive } from './guard.ts';
import { checkMarks } from './marks.ts';
import { probe } from './probe.ts';
import { read, reread, seek } from './reading.ts';
import { recheck } from './recheck.ts';
import { rehearsalFile, rehearseReads } from './rehearsal.ts';
import { rescue } from './rescue.ts';
import { CLAIM, Step, StepEnd, StepLog, type Variables, variablesSchema } from './step.ts';
import { checkStamps, removeStamps, sweep } from './thorough.ts';

const TASKS: Record<string, (step: Step) => void | Promise<void>> = {
  clear,
  probe,
  sweep,
  check_stamps: checkStamps,
  remove_stamps: removeStamps,
  fill,
  verify,
  recheck,
  rehearse_reads: rehearseReads,
};

const READING_TASKS: typeof TASKS = { read, reread, seek, rehearse_reading: rehearseReads };

interface Process {
  variables: Variables;
  log: StepLog;
  kill: AbortController;
  /** Set while it runs. */
  ended?: Promise<void>;
}

async function claiming(steps: Step[], work: () => Promise<void>): Promise<never> {
  const drives = steps.map(({ device }) => device.drive);
  if (drives.some(isBusy)) throw new StepEnd('busy');
  for (const drive of drives) drive.claimed = true;
  try {
    await work();
    throw new StepEnd('finished');
  } finally {
    for (const drive of drives) {
      drive.claimed = false;
      drive.save();
    }
  }
}

/** The detached steps, as in steps.sh. They outlive a connection, and not a power cut. */
export function createSteps(machine: Machine) {
  let processes: Process[] = [];
  const stoppedAt = new Map<string, number>();
  const lists = new Map<string, Record<string, string>>();
  const of = (job: string) => processes.filter(({ variables }) => variables.JOB === job);
  const find = (job: string, step: number) => of(job).find(({ variables }) => variables.STEP === step);
  const forget = (job: string, before: number) => {
    processes = processes.filter(({ variables }) => variables.JOB !== job || variables.STEP >= before);
  };

  function imageOf({ IMAGE, IMAGE_IDENTITY }: Variables): Device {
    const drive = machine.images.files.get(IMAGE);
    if (drive?.serial !== IMAGE_IDENTITY) throw new StepEnd('waits', 'image');
    return { name: IMAGE, drive, fingerprint: '' };
  }

  async function run({ variables, log, kill }: Process): Promise<never> {
    const { JOB, STEP, NAME, FINGERPRINT, TASK } = variables;
    const overtaken = STEP <= (stoppedAt.get(JOB) ?? 0) || of(JOB).some((other) => other.variables.STEP > STEP);
    if (overtaken) throw new StepEnd('stopped');
    if (TASK === 'rehearse') {
      const step = new Step(variables, log, machine, rehearsalFile(variables), kill.signal);
      for (const task of variables.TASKS) await TASKS[task]?.(step);
      throw new StepEnd('finished');
    }
    const stepOn = (device: Device | undefined) => {
      if (!device) throw new StepEnd('moved');
      return new Step(variables, log, machine, device, kill.signal);
    };
    const step = stepOn(variables.IMAGE ? imageOf(variables) : machine.find(NAME, FINGERPRINT));
    if (TASK === 'rescue') {
      const source = stepOn(machine.find(variables.SOURCE_NAME, variables.SOURCE_FINGERPRINT));
      return claiming([step, source], () => rescue(step, source, () => forget(JOB, STEP)));
    }
    const reading = READING_TASKS[TASK];
    if (reading) {
      recogniseDrive(step);
      forget(JOB, STEP);
      await reading(step);
      step.requireDrive();
      throw new StepEnd('finished');
    }
    return claiming([step], async () => {
      log.say('alias', CLAIM, `/dev/${NAME}`);
      guard(step);
      checkMarks(step);
      forget(JOB, STEP);
      await TASKS[TASK]?.(step);
    });
  }

  async function killAll(victims: Process[]): Promise<void> {
    for (const { kill } of victims) kill.abort();
    await Promise.all(victims.map(({ ended }) => ended));
  }

  async function stop(job: string, step: number): Promise<void> {
    stoppedAt.set(job, Math.max(step, stoppedAt.get(job) ?? 0));
    await killAll(of(job).filter(({ variables }) => variables.STEP <= step));
  }

  return {
    saveList(job: string, step: number, name: string, words: string): void {
      lists.set(`${job}.${step}`, { ...lists.get(`${job}.${step}`), [name]: words });
    },
    /** Settles when the step is over. False if that step has been launched before. */
    async launch(settings: Record<string, string>): Promise<boolean> {
      const key = `${settings.JOB}.${settings.STEP}`;
      const variables = variablesSchema.parse({ ...settings, ...lists.get(key) });
      lists.delete(key);
      if (find(variables.JOB, variables.STEP)) return false;
      const process: Process = { variables, log: new StepLog(), kill: new AbortController() };
      processes.push(process);
      process.ended = run(process).catch((error) => {
        process.ended = undefined;
        if (error instanceof StepEnd) process.log.say('end', error.message);
        else if (!process.kill.signal.aborted) throw error;
      });
      await process.ended;
      return true;
    },
    status(job: string, step: number): string {
      const process = find(job, step);
      if (!process) return '@state absent';
      return [`@state ${process.ended ? 'running' : 'over'}`, ...process.log.lines].join('\n');
    },
    stop,
    async endJob(job: string): Promise<void> {
      await stop(job, Infinity);
      forget(job, Infinity);
    },
    running: (): Variables[] => processes.filter(({ ended }) => ended).map(({ variables }) => variables),
    /** As the host's out-of-memory killer might. */
    kill: (job: string) => killAll(of(job)),
    async powerOff(): Promise<void> {
      const victims = processes;
      processes = [];
      stoppedAt.clear();
      await killAll(victims);
    },
  };
}
export type Steps = ReturnType<typeof createSteps>;
