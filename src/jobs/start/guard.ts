import type { HostDrive } from '../../domain/drive/block-device.ts';
import {
  lockedDrive,
  type Objection,
  objection,
  objectToListing,
  objectToSerials,
  objectToUse,
  unconfirmedData,
} from '../../domain/drive/guard.ts';
import { objectToSharing } from '../../domain/drive/sharing.ts';
import { HostError } from '../../host/host-error.ts';
import { isBanned } from '../../store/shown-job.ts';
import type { Store } from '../../store/store.ts';
import type { KnownHost } from '../hosts/hosts.ts';
import type { Obstacle } from './survey.ts';

/** Why a drive can have no new job. */
export function obstacleOn(store: Store, driveId: string, { mayHaveFailed = false } = {}): Obstacle | null {
  const open = store.jobs.openOn(driveId);
  if (open)
    return {
      reason: 'ALREADY RUNNING',
      message: `${driveId} already has a job (${open.id}, ${open.state}). ${open.needs_resume ? 'Resume it' : 'Wait for it'}, or cancel it.`,
    };
  if (mayHaveFailed || !isBanned(store, driveId)) return null;
  return { reason: 'NEEDS RESET', message: `${driveId} failed its last burn-in. Reset it to start it again.` };
}

export function objectToOtherHosts(store: Store, host: KnownHost, drive: HostDrive): Objection | null {
  const sharing = objectToSharing(host.id, store.sightings.elsewhere(host.id, drive));
  return sharing ? objection('DRIVE UNUSABLE', drive, sharing) : null;
}

/** `signatures` are those that the job may erase, or null if it may not write at all. */
export interface Guarded {
  objection: Objection | null;
  signatures: string[] | null;
}

/** The guard at the start, for a drive that is to be written. `other` is asked before the drive itself is. */
export async function guardForWriting(
  store: Store,
  host: KnownHost,
  drive: HostDrive,
  consent: { serials: string[]; erase_existing_data: boolean },
  other: Objection | null = null,
): Promise<Guarded> {
  const refuse = (why: Objection): Guarded => ({ objection: why, signatures: null });
  const first =
    objectToOtherHosts(store, host, drive) ??
    objectToListing(drive) ??
    objectToSerials(drive, consent.serials) ??
    other;
  if (first) return refuse(first);

  try {
    const probe = await host.probe(drive);
    const busy = objectToUse(drive, probe);
    const holdsData = probe.signatures.length > 0 || drive.availability === 'has_data';
    if (busy || (holdsData && !consent.erase_existing_data))
      return refuse(busy ?? unconfirmedData(drive, probe.signatures));
    return { objection: null, signatures: probe.signatures };
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    // A locked drive refuses the probe, and may not have had its SMART read yet.
    const reading = error.kind === 'command' ? await host.readSmart(drive, { wake: true }).catch(() => null) : null;
    if (reading?.report?.locked) return refuse(lockedDrive(drive));
    return refuse(objection('TOOL ERROR', drive, `It can't be checked, so it wasn't started. ${error.message}`));
  }
}
