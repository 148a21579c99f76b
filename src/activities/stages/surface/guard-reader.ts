import { describeUse } from '../../../domain/drive/availability.ts';
import type { HostDrive } from '../../../domain/drive/block-device.ts';
import { BUSY, newData, objection, objectToListing, objectToReading } from '../../../domain/drive/guard.ts';
import type { StepReport } from '../../../domain/scan/step-report.ts';
import { HELD_MS } from '../../../host/holder-clock.ts';
import type { StepName } from '../../../host/steps.ts';
import { locate } from '../../../jobs/locate.ts';
import { parseUse } from '../../../parsers/linux-inventory.ts';
import { nextLookMs, refused, type StageContext, type Turn } from '../../stage.ts';
import { STEP_STOPPED } from '../launcher.ts';

/** Makes a turn of what the guard on the host said. A step that it stopped proves nothing, and blames nothing. */
export function createGuardReader(context: StageContext, writes: boolean) {
  const { host, job } = context;
  const objectTo = writes ? objectToListing : objectToReading;
  let pending: Turn | undefined;
  let busySince: number | undefined;

  const hold = (turn: Turn): Turn => {
    pending = turn;
    return turn;
  };
  const blocked = (text: string) => hold({ is: 'blocked', text });
  const waiting = (text: string) => hold({ is: 'working', text, mark: 'held', reached: 0, wait_ms: nextLookMs(0) });

  function letThrough(): undefined {
    pending = undefined;
    busySince = undefined;
  }

  /** A listing can be a poll old, and only a fresh one may end the job. */
  async function readListing(drive: HostDrive): Promise<Turn | undefined> {
    if (!objectTo(drive)) return undefined;
    const listed = await locate(context, job, 0);
    if (!listed) return { is: 'again' };
    const still = objectTo(listed);
    return still ? refused(still) : undefined;
  }

  async function read(drive: HostDrive, { end }: StepReport, name: StepName): Promise<Turn | undefined> {
    switch (end?.how) {
      case 'data':
        return refused(newData(drive, [end.detail]));
      case 'used': {
        const [use] = parseUse(end.detail);
        // The inventory times how long a program holds the drive, and the scan ends when that says it is in use.
        if (use?.kind === 'program') {
          if (!pending) await host.drives(0);
          return waiting(`Waiting for ${use.command} (process ${use.pid}) to close the drive`);
        }
        return refused(objection('DRIVE IN USE', drive, use ? describeUse(use) : end.detail));
      }
      case 'busy':
        busySince ??= Date.now();
        if (Date.now() - busySince > HELD_MS) return refused(objection('DRIVE IN USE', drive, BUSY));
        // The holder may be this job's own earlier step, which arrived late.
        await host.stopSteps(name);
        await host.drives(0);
        return waiting('Waiting for the drive to be released');
      case 'moved':
        await host.distrust(drive);
        return blocked('The drive stopped answering under its name. The step runs again when the drive is back.');
      case 'unchecked':
        return blocked(`Nothing is ${writes ? 'written' : 'read'} until the guard can check the drive: ${end.detail}.`);
      case 'stopped':
        return blocked(STEP_STOPPED);
      default:
        return letThrough();
    }
  }

  /** `pending` is the last obstacle, until a step gets past the guard. */
  return { read, readListing, blocked, letThrough, pending: () => pending };
}
