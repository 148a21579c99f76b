import type { Drive } from '../../domain/drive/drive.ts';
import { unitInId } from '../../domain/drive/names.ts';
import { formatBytes } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { endedUnjudged, isOpen } from '../../domain/job/states.ts';
import { onHost } from '../hosts/hosts.ts';
import { hasProgress } from '../job/lineage.ts';
import { passedReadOnly } from '../lib/labels.ts';
import { DAY_MS } from '../lib/time.ts';

export type Standing = 'running' | 'failed' | 'unknown' | 'passed' | 'read_only' | 'idle';

export const openBurnIn = ({ job }: Drive): Job | null => (job && isOpen(job.state) ? job : null);
export const openJob = (drive: Drive): Job | null => openBurnIn(drive) ?? drive.self_test_job ?? drive.rescue_job;

/** Each drive is in one group, so that the counts add up. */
export function standingOf(drive: Drive): Standing {
  const state = drive.job?.state;
  if (drive.needs_reset || state === 'failed') return 'failed';
  if (openJob(drive)) return 'running';
  if (drive.job && passedReadOnly(drive.job)) return 'read_only';
  return state === 'passed' || state === 'unknown' ? state : 'idle';
}

/** Failed, and unplugged for over a day. Such drives pile up over the years, so they are listed apart. */
export const isRemoved = (drive: Drive, now: number): boolean =>
  !isOnShelf(drive) && now - Date.parse(drive.last_polled_at ?? '') > DAY_MS;

export const isLocked = ({ availability }: Drive): boolean => availability === 'in_use' || availability === 'unusable';
export const canTest = (drive: Drive): boolean => drive.present && !drive.needs_reset && !openJob(drive);
export const canBurnIn = (drive: Drive): boolean => canTest(drive) && !isLocked(drive);
/** One that is unusable may not be readable either, and would have a whole batch refused. */
export const canRead = (drive: Drive): boolean => canTest(drive) && drive.availability !== 'unusable';
export const canReset = (drive: Drive): boolean =>
  drive.rescue_job ? drive.needs_reset : !openJob(drive) && (drive.job !== null || drive.needs_reset);

/** The drive's shown burn-in, if it can be continued now and that would save any work. */
export function continuable(drive: Drive): Job | null {
  const { job } = drive;
  if (!job || !endedUnjudged(job.state) || !hasProgress(job)) return null;
  return (job.writes ? canBurnIn(drive) : canTest(drive)) ? job : null;
}

const withUnit = (serial: string, unit: string | null) => (unit ? `${serial} (${unit})` : serial);
export const nameOf = (drive: Drive): string => withUnit(drive.serial, drive.unit) || drive.devname;
export const driveNameOf = ({ serial, drive_id }: Job): string =>
  withUnit(serial, unitInId(drive_id, serial)) || drive_id;
export const placeOf = (drive: Drive): string => drive.location || drive.enclosure_slot || '';
export const descriptionOf = (drive: Drive, host?: string | null): string =>
  [onHost(drive.devname, host), drive.model, formatBytes(drive.size_bytes), placeOf(drive)].filter(Boolean).join(' · ');

export const naturalOrder = new Intl.Collator(undefined, { numeric: true }).compare;

// Linux goes from sdz to sdaa.
const sortName = ({ devname }: Drive) =>
  devname.replace(/sd([a-z]+)$/, (_, letters) => `sd${letters.length}${letters}`);

/** A drive that drops out under test keeps its place. */
export const isOnShelf = (drive: Drive): boolean => drive.present || openJob(drive) !== null;

/** An order that a job's progress never changes, so that no row moves under the pointer. */
export const inDeviceOrder = (drives: Drive[]): Drive[] =>
  drives
    .map((drive) => ({ drive, gone: Number(!isOnShelf(drive)), name: sortName(drive) }))
    .sort((a, b) => a.gone - b.gone || naturalOrder(a.name, b.name))
    .map(({ drive }) => drive);

export function matches(drive: Drive, search: string, severalHosts: boolean): boolean {
  if (search === '') return true;
  const { devname, serial, model, notes, job } = drive;
  const hosts = severalHosts ? [drive.host_id, ...drive.also_on] : [];
  const text = [devname, serial, model, placeOf(drive), notes, job?.failure_reason, ...hosts].join(' ').toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}
