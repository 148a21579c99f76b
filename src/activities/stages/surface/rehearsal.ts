import type { HostDrive } from '../../../domain/drive/block-device.ts';
import { unknown } from '../../../domain/job/job.ts';
import { FIRST_CHECKPOINT, nextLaunch } from '../../../domain/scan/checkpoint.ts';
import { driveRehearsal, nameOfMode, type RehearsedMode, rehearsalFailure } from '../../../domain/scan/rehearsal.ts';
import { checkpointFact } from '../../../store/facts.ts';
import { over, type StageContext, type Turn } from '../../stage.ts';
import { createGuardReader } from './guard-reader.ts';

const TRIES = 3;
const WORKING: Turn = { is: 'working', text: 'Rehearsing the surface scan', mark: 'rehearsal', reached: 0 };

/** Tries each mode's writing on a file, and its guard and its reading on the drive. Returns the function that takes a turn. */
export function createRehearsal(
  context: StageContext,
  modes: RehearsedMode[],
  signatures: string[],
): (drive: HostDrive) => Promise<Turn> {
  const { store, host, job } = context;
  const left = [...modes];
  const guard = createGuardReader(context, job.writes);
  let underWay: { result: Promise<Turn>; settled: boolean } | undefined;
  let failures = 0;

  async function run(drive: HostDrive, mode: RehearsedMode): Promise<Turn> {
    const checkpoint = store.facts.get(job.id, checkpointFact) ?? FIRST_CHECKPOINT;
    const name = { runId: job.run_id, launch: nextLaunch(checkpoint) };
    store.facts.set(job.id, checkpointFact, { ...checkpoint, launch: name.launch });
    const [onFile, said] = await Promise.all([
      mode === 'read' ? null : host.rehearse(mode),
      host.runStep(name, drive, signatures, driveRehearsal(job.size_bytes, mode, job.run_id)),
    ]);
    const report = await host.stepReport(name);
    // A check that can't be made is waited out in a scan. Here it is what the rehearsal is for.
    const stopped = report.end?.how !== 'unchecked' && (await guard.read(drive, report, name));
    if (stopped) return stopped;

    const problem = onFile ?? (report.end?.how === 'finished' ? null : rehearsalFailure(mode, report, said));
    if (problem) return ++failures < TRIES ? { is: 'again' } : over(unknown('TOOL ERROR', problem));
    const direct = report.direct ? " The kernel's count shows that its reads come from the drive." : '';
    store.logs.append(job.id, `The ${nameOfMode(mode)} was rehearsed, with no write to the drive.${direct}`);
    left.shift();
    return { is: 'again' };
  }

  return async (drive) => {
    const objected = left.length > 0 && (await guard.readListing(drive));
    if (objected) return objected;
    if (!underWay) {
      const [mode] = left;
      if (!mode) return { is: 'passed' };
      context.assertCurrent();
      const own = { result: run(drive, mode), settled: false };
      const settle = () => {
        own.settled = true;
        context.wake();
      };
      own.result.then(settle, settle);
      underWay = own;
    }
    if (!underWay.settled) return guard.pending() ?? WORKING;
    const { result } = underWay;
    underWay = undefined;
    return result;
  };
}
