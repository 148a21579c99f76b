import type { ListedDrive } from '../domain/drive/drive.ts';
import { counted, formatBytes } from '../domain/format.ts';
import type { Job } from '../domain/job/job.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { COUNTERS } from '../domain/smart/counters.ts';
import type { SmartReport } from '../domain/smart/report.ts';
import { smartHealth } from '../domain/smart/verdict.ts';
import { linkTo } from './links.ts';
import { localTime, type Notice, type Table } from './notice.ts';

type ReportedDrive = ListedDrive & {
  smart: SmartReport | null;
  asleep: boolean;
  location: string;
  last_polled_at: string | null;
};

interface Day {
  id: string;
  drives: ReportedDrive[];
  open: Job[];
  /** The burn-ins that ended in the last 24 hours. */
  ended: Job[];
}

const STALE_MS = 10 * 60_000;

const endedTable = (jobs: Job[]): Table => ({
  title: 'Ended in the last 24 hours',
  head: ['Drive', 'Serial', 'Result', 'Details'],
  rows: jobs.map(({ devname, serial, state, writes, failure_reason, error_text, warnings }) => [
    devname,
    serial,
    failure_reason ? `${state} (${failure_reason})` : `${state}${writes ? '' : ' (read-only)'}`,
    error_text ?? warnings.join(' '),
  ]),
});

const openTable = (jobs: Job[]): Table => ({
  title: 'In progress',
  head: ['Drive', 'Serial', 'State', 'Stage', 'Done', 'Expected end'],
  rows: jobs.map(({ devname, serial, state, stage_name, percent, eta_at }) => [
    devname,
    serial,
    state,
    stage_name ?? '-',
    `${Math.floor(percent)}%`,
    eta_at ? localTime(eta_at) : '-',
  ]),
});

function temperatureOf({ asleep, smart }: ReportedDrive): string {
  if (asleep) return 'asleep';
  return smart?.temperature_c == null ? '-' : `${smart.temperature_c} °C`;
}

const countersOf = (smart: SmartReport | null) =>
  COUNTERS.flatMap(({ key, noun }) => (smart?.[key] ? counted(smart[key], noun) : [])).join(', ');

const driveTable = (drives: ReportedDrive[]): Table => ({
  title: 'Drives',
  head: ['Drive', 'Serial', 'Model', 'Size', 'Location', 'Temperature', 'Health', 'Counters above 0'],
  rows: drives.map((drive) => [
    drive.devname,
    drive.serial,
    drive.model,
    formatBytes(drive.size_bytes),
    drive.location,
    temperatureOf(drive),
    smartHealth(drive.smart),
    countersOf(drive.smart),
  ]),
});

/** Old readings must not pass for good news. */
function staleness(drives: ReportedDrive[], { stale_threshold_seconds }: Settings): string[] {
  const latest = drives
    .flatMap(({ last_polled_at }) => last_polled_at ?? [])
    .toSorted()
    .at(-1);
  if (!latest) return ['No drives have been found on the host.'];
  const isStale = Date.now() - Date.parse(latest) > Math.max(STALE_MS, stale_threshold_seconds * 1000);
  return isStale ? [`The host has not been read since ${localTime(latest)}, so these values are old.`] : [];
}

export function dailyReport({ id, drives, open, ended }: Day, settings: Settings): Notice {
  const count = (state: Job['state']) => ended.filter((job) => job.state === state).length;
  const failing = drives.filter(({ smart }) => smartHealth(smart) === 'failed').length;
  const stale = staleness(drives, settings);
  const summary = [
    `${open.length} in progress`,
    `${count('passed')} passed`,
    `${count('failed')} failed`,
    ...(count('unknown') > 0 ? [`${count('unknown')} with no verdict`] : []),
    ...(failing > 0 ? [`${counted(failing, 'drive')} in bad health`] : []),
  ];
  const calm = count('unknown') + stale.length === 0 ? 'good' : 'warning';
  return {
    id,
    tone: count('failed') + failing > 0 ? 'bad' : calm,
    title: `Daily burn-in report: ${summary.join(', ')}`,
    paragraphs: stale,
    facts: [['Time', localTime(new Date().toISOString())]],
    tables: [endedTable(ended), openTable(open), driveTable(drives)].filter(({ rows }) => rows.length > 0),
    link: linkTo(settings),
  };
}
