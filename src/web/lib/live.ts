import type { Drive } from '../../domain/drive/drive.ts';
import { get } from './api.ts';
import { createCell, useCell, useFromCell } from './cell.ts';
import { notificationsOn, notify } from './notifications.ts';
import { type Snapshot, snapshotOf, withChange } from './snapshot.ts';

const RETRY_MS = 2000;
// The app pings far more often, so a stream this quiet is dead, whatever the browser thinks.
const SILENCE_MS = 45_000;
const CLOCK_TICK_MS = 5000;

const latest = createCell<Snapshot | null>(null);
const away = createCell(false);
const now = createCell(Date.now());
let clockOffsetMs = 0;
let stream: EventSource | undefined;
let timer: number | undefined;

/** Null until the first update. */
export const useLatest = () => useCell(latest);
export const useAway = () => useCell(away);
/** By the app's clock, which stamps every time that it is compared with. */
export const useNow = () => useCell(now);

/** Part of the latest update, so that a drive's row can sit out the others. For pages, which come after the first. */
export const useFromLive = <Picked>(pick: (snapshot: Snapshot) => Picked): Picked =>
  useFromCell(latest, (snapshot) => {
    if (!snapshot) throw new Error('No update has come yet');
    return pick(snapshot);
  });

export const useLive = (): Snapshot => useFromLive((snapshot) => snapshot);
export const useIsAdmin = (): boolean => useFromLive(({ status }) => status.role === 'admin');

/** The drives as they are now. One that has left the list stays as it was. */
export function useCurrent(asOpened: Drive[]): Drive[] {
  const { byId } = useLive();
  return asOpened.map((opened) => byId.get(opened.id) ?? opened);
}

const tick = () => now.set(Date.now() + clockOffsetMs);

function after(milliseconds: number, action: () => void): void {
  clearTimeout(timer);
  timer = window.setTimeout(action, milliseconds);
}

function disconnect(): void {
  clearTimeout(timer);
  stream?.close();
  stream = undefined;
}

function lose(): void {
  disconnect();
  away.set(true);
  // A stream can't say why it failed. A plain request can, and goes to the login page if that is the cause.
  after(RETRY_MS, () => get('status').then(connect, lose));
}

function connect(): void {
  disconnect();
  const heard = () => after(SILENCE_MS, lose);
  heard();
  function show(snapshot: Snapshot) {
    clockOffsetMs = Date.parse(snapshot.status.time) - Date.now();
    heard();
    tick();
    latest.set(snapshot);
    away.set(false);
  }
  stream = new EventSource('/sse/drives?changes=true');
  stream.addEventListener('error', lose);
  stream.addEventListener('ping', heard);
  stream.addEventListener('job-alert', ({ data }) => notify(JSON.parse(data), latest.get()?.status));
  stream.addEventListener('drives-update', ({ data }) => show(snapshotOf(JSON.parse(data))));
  stream.addEventListener('drives-changed', ({ data }) => show(withChange(latest.get(), JSON.parse(data))));
}

export function goLive(): void {
  let notifies = false;
  // A browser allows six connections to one server. So hidden tabs give up theirs, but for the one that notifies.
  const followVisibility = () => {
    const wanted = !document.hidden || (notifies && notificationsOn.get());
    if (!wanted) disconnect();
    else if (!stream) connect();
  };
  navigator.locks?.request('notifications', () => {
    notifies = true;
    followVisibility();
    return new Promise(() => {});
  });
  document.addEventListener('visibilitychange', followVisibility);
  followVisibility();
  setInterval(tick, CLOCK_TICK_MS);
}
