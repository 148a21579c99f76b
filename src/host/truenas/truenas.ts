import { z } from 'zod';
import type { TrueNasDisk } from '../../domain/drive/truenas.ts';
import { messageOf } from '../../domain/format.ts';
import { parseTrueNasDisks } from '../../parsers/truenas.ts';
import { HostError } from '../host-error.ts';
import type { Session } from '../session.ts';
import type { Tools } from '../tools.ts';
import { type Api, UnknownMethod } from './api.ts';
import { midcltApi } from './midclt.ts';
import { createRemote, type TrueNasSettings } from './remote.ts';

// Each run of midclt is a login and an entry in TrueNAS's audit log.
const REFRESH_MS = 5 * 60_000;
const RETRY_MS = 60_000;
// Long enough for the drives of one start to share a view.
const FRESH_MS = 5000;

interface View {
  via: string;
  disks: TrueNasDisk[];
}

/** TrueNAS's own view of the drives. */
export interface TrueNas {
  /**
   * For the drive list: the last view, at once. It is renewed in the background when it is old or when the host's own
   * `listing` has changed, and kept if that fails. That renewal wakes no drive, and so finds no exported pool.
   */
  known(listing: string): TrueNasDisk[];
  /** For a start. It reads the labels of every drive. Throws a `HostError` if TrueNAS can't be asked. */
  fresh(): Promise<View>;
  /** A drive was cleared, so no earlier view is fresh. */
  outdate(): void;
}

/** `on` gives the view through TRUENAS_BASE_URL if that is set, else through the host's midclt, else null. */
export function createTrueNas(settings: TrueNasSettings) {
  const closing = new AbortController();
  const remote = settings.truenas_base_url
    ? createView(createRemote(settings, closing.signal), settings.truenas_api_key)
    : null;
  return {
    on: (session: Pick<Session, 'call'>, tools: Tools): TrueNas | null =>
      remote ?? (tools.has('midclt') ? createView(async () => midcltApi(session), '') : null),
    close: () => closing.abort(),
  };
}

function createView(reach: () => Promise<Api>, key: string): TrueNas {
  let latest: (View & { began: number; whole: boolean }) | undefined;
  let outdatedAt = 0;
  let dueAt = 0;
  let lastListing = '';
  let underWay: Promise<void> | undefined;

  async function read(whole: boolean): Promise<void> {
    const began = performance.now();
    try {
      const api = await reach();
      latest = { began, whole, via: api.via, disks: await readDisks(api, whole) };
      dueAt = performance.now() + REFRESH_MS;
    } catch (error) {
      dueAt = performance.now() + RETRY_MS;
      if (error instanceof HostError && error.kind === 'unreachable') throw error;
      const why = withoutKey(describe(error), key);
      throw new HostError('command', `TrueNAS can't be asked about its drives, so none can be written to. ${why}`);
    } finally {
      underWay = undefined;
    }
  }
  function refresh(whole: boolean): Promise<void> {
    underWay ??= read(whole);
    return underWay;
  }

  return {
    known(listing) {
      if (!underWay && (listing !== lastListing || performance.now() >= dueAt)) {
        lastListing = listing;
        // The failure is reported where it matters: by a start, and by the host check.
        refresh(false).catch(() => {});
      }
      return latest?.disks ?? [];
    },
    async fresh() {
      const oldest = Math.max(outdatedAt, performance.now() - FRESH_MS);
      while (!latest?.whole || latest.began < oldest) await refresh(true);
      return latest;
    },
    outdate() {
      outdatedAt = dueAt = performance.now();
    },
  };
}

/** One call at a time, far below TrueNAS's limit. Pools come from pool.query, which every release answers alike. */
async function readDisks(api: Api, withDetails: boolean): Promise<TrueNasDisk[]> {
  return parseTrueNasDisks({
    disks: await api.call('disk.query'),
    pools: await api.call('pool.query'),
    boot: await api.call('boot.get_disks'),
    details: withDetails ? await readDetails(api) : [],
  });
}

const readDetails = (api: Api) =>
  api.call('disk.details').catch((error) => {
    if (error instanceof UnknownMethod) return api.call('disk.get_unused');
    throw error;
  });

function describe(error: unknown): string {
  if (!(error instanceof z.ZodError)) return messageOf(error);
  return `Its answer has an unknown form, at ${error.issues[0]?.path.join('.')}. Update drive-burnin.`;
}

/** TrueNAS's errors can quote the call. A key is "ID-SECRET". */
const withoutKey = (text: string, key: string) =>
  key ? text.replaceAll(key.replace(/^\d+-(?=.)/, ''), '[key]') : text;
