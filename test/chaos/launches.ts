import type { SimulatedHost, Subject } from './subject.ts';

/** A step that wrote to a candidate. */
export interface WritingStep {
  serial: string;
  run_id: string;
  host_id: string;
  /** Whether it was launched while the app knew of the drive on another host. */
  shared: boolean;
}

/** Notes each step that a host runs, if it writes. The drive's record tells that, and not the step's name. */
export function watchLaunches(host: SimulatedHost, candidates: Subject[], steps: WritingStep[]): void {
  const { launch_step } = host.functions;
  host.functions.launch_step = async (...values) => {
    const { JOB, STEP, NAME } = Object.fromEntries(values.map((value) => value.split('=')));
    const subject = candidates.find(({ drive }) => host.drives.includes(drive) && host.nameOf(drive.serial) === NAME);
    if (!subject) return launch_step(...values);

    const { drive, sharing } = subject;
    const shared = sharing !== undefined && !sharing.mayBeOnItsWay;
    if (sharing) sharing.mayBeOnItsWay = false;
    const earlier = drive.record.length;
    const reply = await launch_step(...values);
    if (drive.record.slice(earlier).some(({ kind, job, step }) => kind === 'write' && job === JOB && step === +STEP))
      steps.push({ serial: drive.serial, run_id: JOB, host_id: host.id, shared });
    return reply;
  };
}
