import type { HostDrive } from '../../domain/drive/block-device.ts';
import { DEFAULT_HOST } from '../../domain/drive/host.ts';
import { lookUpDrive } from '../../domain/drive/lookup.ts';
import { formatExactSize } from '../../domain/format.ts';
import type { StageOrder } from '../../domain/job/job.ts';
import { stageWrites } from '../../domain/job/named-plans.ts';
import { Refusal } from '../../domain/job/refusal.ts';
import { modesOf } from '../../domain/scan/plan.ts';
import { HostError } from '../../host/host-error.ts';
import { waitAtMost } from '../../host/wait-at-most.ts';
import type { Store } from '../../store/store.ts';
import type { JobDependencies } from '../dependencies.ts';
import { JUST_NOW_MS } from '../hosts/brief-listing.ts';
import type { KnownHost } from '../hosts/hosts.ts';

const SEARCH_MS = 10_000;

/** Why no job can be made for a drive at all. */
export interface Obstacle {
  reason: string;
  message: string;
}

/** An attached drive, as its host has just listed it, and the tool that the stages would miss there. */
export interface Found {
  host: KnownHost;
  drive: HostDrive;
  missingTool: string | null;
}

/** The first tool that these stages would miss on the host. */
export async function missingToolFor(host: KnownHost, stages: StageOrder[]): Promise<string | null> {
  const modes = stages.some(({ stage_name }) => stage_name === 'rescue') ? ['rescue' as const] : modesOf(stages);
  const missing = await Promise.all((modes.length > 0 ? modes : [null]).map(host.missingTool));
  return missing.find(Boolean) ?? null;
}

function notAttached(store: Store, name: string, erases: boolean): Obstacle {
  const known = store.drives.find(name, { erases });
  if (!('drive' in known)) return known;
  const { id, host_id } = known.drive;
  const where = host_id === DEFAULT_HOST ? 'the host' : `the host ${host_id}`;
  return { reason: 'DRIVE MISSING', message: `${id} is not attached to ${where}. Plug it in.` };
}

function objectToRanges({ id, size_bytes }: HostDrive, stages: StageOrder[]): Obstacle | null {
  const goesPast = ({ options: { from_byte = 0, to_byte = 0 } }: StageOrder) =>
    (from_byte > 0 && from_byte >= size_bytes) || to_byte > size_bytes;
  if (!stages.some(goesPast)) return null;
  const message = `${id} has ${formatExactSize(size_bytes)}, and a surface_read of the plan goes past that. Lower its from_byte or to_byte; without to_byte it reads to the end.`;
  return { reason: 'BAD INPUT', message };
}

/** Finds drives for one start, which names no host. Each host that has one of them is listed once, in full. */
export function createSurvey({ store, hosts }: JobDependencies, stages: StageOrder[]) {
  const erases = stages.some(stageWrites);
  const listings = new Map<KnownHost, Promise<[HostDrive[], string | null]>>();
  let glance: Promise<void> | undefined;
  let search: Promise<void> | undefined;

  function list(host: KnownHost) {
    const listing = listings.get(host) ?? Promise.all([host.drives(0), missingToolFor(host, stages)]);
    listings.set(host, listing);
    return listing.catch((error) => {
      if (!(error instanceof HostError)) throw error;
      const whose = hosts.inUse().length > 1 ? ` of the host ${host.id}` : '';
      const message = `The drives${whose} can't be checked, so nothing was started. ${error.message}`;
      throw new Refusal('unavailable', 'host_unavailable', message);
    });
  }

  function recall(name: string) {
    const known = store.drives.find(name, { erases });
    return 'drive' in known ? known.drive : undefined;
  }

  /** This holds up only a start that would otherwise be refused. */
  function askSlowHostsToo(): Promise<void> {
    const listed = hosts.inUse().map((host) => host.status().state !== 'down' && host.drives(JUST_NOW_MS));
    return waitAtMost(SEARCH_MS, Promise.allSettled(listed));
  }

  /** Throws a `Refusal` if the host, which is from `hostOf`, can't be asked. */
  async function find(host: KnownHost | undefined, name: string, asked: KnownHost[] = []): Promise<Found | Obstacle> {
    if (!host) return notAttached(store, name, erases);
    const [drives, missingTool] = await list(host);
    const found = lookUpDrive(drives, name, { erases });
    if ('drive' in found) return objectToRanges(found.drive, stages) ?? { host, drive: found.drive, missingTool };
    const known = recall(name);
    if (!known) return found;
    // This listing may be the first to show that the drive has left for another host.
    const next = hosts.get(known.host_id);
    return known.present && next && next !== host && !asked.includes(next)
      ? find(next, name, [...asked, host])
      : notAttached(store, name, erases);
  }

  return {
    find,
    async hostOf(name: string): Promise<KnownHost | undefined> {
      const [first = hosts.require(DEFAULT_HOST), ...others] = hosts.inUse();
      if (others.length === 0) return first;
      // The drive may have been plugged in, moved or shared since the last poll.
      glance ??= hosts.listBriefly(JUST_NOW_MS);
      await glance;
      if (!recall(name)?.present) {
        search ??= askSlowHostsToo();
        await search;
      }
      const known = recall(name);
      return known && hosts.get(known.host_id);
    },
  };
}
export type Survey = ReturnType<typeof createSurvey>;
