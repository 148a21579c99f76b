import type { HostDrive } from '../../domain/drive/block-device.ts';
import { confirm, type Objection, objection, objectToUse } from '../../domain/drive/guard.ts';
import { lookUpDrive } from '../../domain/drive/lookup.ts';
import { formatBytes } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { Refusal } from '../../domain/job/refusal.ts';
import { FIRST_RESCUE_CHECKPOINT, type RescueTerms } from '../../domain/rescue/checkpoint.ts';
import { objectToPair, objectToSite, objectToSource } from '../../domain/rescue/guard.ts';
import { firstMap, type RescueMap, totalsOf } from '../../domain/rescue/map.ts';
import { objectToMapfile } from '../../domain/rescue/mapfile.ts';
import type { RescueRequest } from '../../domain/rescue/start.ts';
import { HostError } from '../../host/host-error.ts';
import { rescueCheckpointFact, rescueTermsFact } from '../../store/facts.ts';
import type { Store } from '../../store/store.ts';
import { JUST_NOW_MS } from '../hosts/brief-listing.ts';
import type { KnownHost } from '../hosts/hosts.ts';
import { guardForWriting, objectToOtherHosts, obstacleOn } from './guard.ts';
import type { Found, Obstacle } from './survey.ts';

/** What a rescue has beyond its source. `signatures` are those that it may overwrite on the target. */
export interface RescuePlan {
  request: RescueRequest;
  map: RescueMap;
  target?: { drive: HostDrive; signatures: string[] | null };
}

function mapFor({ size_bytes, sector_bytes }: HostDrive, request: RescueRequest): RescueMap | Obstacle {
  for (const key of ['mapfile', 'domain'] as const) {
    const problem = request[key] && objectToMapfile(size_bytes, request[key], key === 'domain');
    if (problem) return { reason: 'BAD INPUT', message: `${key}: ${problem}.` };
  }
  const map = firstMap(size_bytes, sector_bytes, {
    mapfile: request.mapfile?.stretches,
    domain: request.domain?.stretches,
  });
  const message = 'domain: it has no finished range, so nothing would be copied. Mark the ranges to copy with +.';
  return map.some(({ wanted }) => wanted) ? map : { reason: 'BAD INPUT', message };
}

async function findTarget(store: Store, host: KnownHost, name: string): Promise<HostDrive | Obstacle> {
  const found = lookUpDrive(await host.drives(JUST_NOW_MS), name, { erases: true });
  if ('drive' in found) return obstacleOn(store, found.drive.id) ?? found.drive;
  const known = store.drives.find(name, { erases: true });
  if (!('drive' in known)) return found;
  const message = `The target ${known.drive.id} is not attached to the host of the source. Plug it in there.`;
  return { reason: 'BAD INPUT', message };
}

async function guardSource(store: Store, { host, drive, missingTool }: Found): Promise<Objection | null> {
  return (
    objectToSource(drive) ??
    objectToOtherHosts(store, host, drive) ??
    (missingTool ? objection('TOOL ERROR', drive, missingTool) : null) ??
    objectToUse(drive, await host.probeUse(drive))
  );
}

type RescueAssessment = { objection: Objection | null; rescue: RescuePlan } | Obstacle;

async function assess(store: Store, found: Found, request: RescueRequest): Promise<RescueAssessment> {
  const { host, drive: source } = found;
  const { target_id, image_path = '', confirm_serial = '', erase_existing_data, mapfile } = request;
  const map = mapFor(source, request);
  if ('reason' in map) return map;
  const target = target_id === undefined ? undefined : await findTarget(store, host, target_id);
  if (target && 'reason' in target) return target;

  const first = (target && objectToPair(source, target)) ?? (await guardSource(store, found));
  if (first) return { objection: first, rescue: { request, map } };
  if (!target) {
    const message = objectToSite(image_path, await host.checkImage(image_path), totalsOf(map).unread_bytes);
    return message ? { reason: 'BAD INPUT', message } : { objection: null, rescue: { request, map } };
  }
  // What an earlier tool has copied needs no consent. The first step tells that from any other data.
  const consent = { serials: [confirm_serial], erase_existing_data: erase_existing_data || mapfile !== undefined };
  const guarded = await guardForWriting(store, host, target, consent);
  const signatures = erase_existing_data ? guarded.signatures : guarded.signatures && [];
  return { objection: guarded.objection, rescue: { request, map, target: { drive: target, signatures } } };
}

/** The guard at the start, for both drives. */
export const assessRescue = (store: Store, found: Found, request: RescueRequest): Promise<RescueAssessment> =>
  assess(store, found, request).catch((error) => {
    if (!(error instanceof HostError)) throw error;
    return { reason: 'TOOL ERROR', message: `The rescue can't be checked, so it wasn't started. ${error.message}` };
  });

/** The only time that an image is made. */
export async function makeImage(host: KnownHost, source: HostDrive, path: string): Promise<RescueTerms['image']> {
  const identity = await host.createImage(path, source.size_bytes).catch((error) => {
    if (!(error instanceof HostError)) throw error;
    throw new Refusal('conflict', 'start_refused', `Nothing was started. ${error.message}. Choose another place.`);
  });
  return { path, identity };
}

/** Within the transaction that makes the job. */
export function openRescue(store: Store, job: Job, source: HostDrive, plan: RescuePlan, image: RescueTerms['image']) {
  const { request, map, target } = plan;
  store.facts.set(job.id, rescueTermsFact, {
    sector_bytes: source.sector_bytes,
    retries: request.retries,
    fill: request.fill,
    continues: request.mapfile !== undefined,
    target: target ? confirm(target.drive, target.signatures) : null,
    image,
  });
  store.facts.set(job.id, rescueCheckpointFact, FIRST_RESCUE_CHECKPOINT);
  store.rescueMaps.save(job.id, map);
  store.jobs.update(job.id, totalsOf(map));
}

export function describeRescue({ request, map, target }: RescuePlan): string {
  const { rescued_bytes, unread_bytes } = totalsOf(map);
  const { serial, devname } = target?.drive ?? {};
  const confirmed = target?.signatures ? ', whose serial was confirmed for overwriting' : '';
  const where = target ? `${serial} (${devname})${confirmed}` : (request.image_path ?? request.target_id);
  const given =
    request.mapfile === undefined ? '' : ` A mapfile says that ${formatBytes(rescued_bytes)} is there already.`;
  return `: ${formatBytes(unread_bytes)} to ${where}.${given}`;
}
