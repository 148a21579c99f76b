import type { ListedDrive } from '../domain/drive/drive.ts';
import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { counted, formatBytes } from '../domain/format.ts';
import type { Job } from '../domain/job/job.ts';
import { STAGE_TITLES } from '../domain/job/stage-titles.ts';
import type { Settings } from '../domain/settings/settings.ts';
import type { Acceptance } from '../domain/smart/acceptance.ts';
import { countsInWords } from '../domain/smart/counters.ts';
import type { SmartReport } from '../domain/smart/report.ts';
import { smartHealth } from '../domain/smart/verdict.ts';
import { linkTo } from './links.ts';
import { localTime, type Notice, type Table } from './notice.ts';

type ReportedDrive = ListedDrive & {
  smart: SmartReport | null;
  acceptance: Acceptance | null;
  asleep: boolean;
  location: string;
  host_id: string;
};

export interface ReportedHost {
  id: string;
  /** How many it last listed, those that another host lists too among them. */
  drives: number;
  listed_at: string | null;
}

interface Day {
  id: string;
  hosts: ReportedHost[];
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
    stage_name ? STAGE_TITLES[stage_name] : '-',
    `${Math.floor(percent)}%`,
    eta_at ? localTime(eta_at) : '-',
  ]),
});

function temperatureOf({ asleep, smart }: ReportedDrive): string {
  if (asleep) return 'asleep';
  return smart?.temperature_c == null ? '-' : `${smart.temperature_c} °C`;
}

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
    smartHealth(drive.smart, drive.acceptance),
    countsInWords(drive.smart),
  ]),
});

/** Gives a table of these items a first column of their hosts, with each host's rows together. */
function byHost<Item extends { host_id: string }>(tableOf: (items: Item[]) => Table, items: Item[]): Table {
  const sorted = items.toSorted((a, b) => a.host_id.localeCompare(b.host_id, 'en', { numeric: true }));
  const { title, head, rows } = tableOf(sorted);
  return { title, head: ['Host', ...head], rows: sorted.map(({ host_id }, row) => [host_id, ...(rows[row] ?? [])]) };
}

function tablesOf({ hosts, drives, open, ended }: Day): Table[] {
  // A job that has ended can be of a host that has since been removed.
  const several = new Set([...hosts.map(({ id }) => id), ...ended.map(({ host_id }) => host_id)]).size > 1;
  const tables = several
    ? [byHost(endedTable, ended), byHost(openTable, open), byHost(driveTable, drives)]
    : [endedTable(ended), openTable(open), driveTable(drives)];
  return tables.filter(({ rows }) => rows.length > 0);
}

/** Old readings must not pass for good news, nor one host's fresh ones for another's. */
function staleness(hosts: ReportedHost[], { stale_threshold_seconds }: Settings): string[] {
  const limitMs = Math.max(STALE_MS, stale_threshold_seconds * 1000);
  return hosts.flatMap(({ id, drives, listed_at }) => {
    const isNamed = hosts.length > 1 || id !== DEFAULT_HOST;
    const host = isNamed ? `host ${id}` : 'host';
    const none = `No drives have been found on the ${host}.`;
    if (!listed_at) return isNamed ? `The ${host} has never been read, so none of its drives is here.` : none;
    if (drives === 0 && !isNamed) return none;
    if (Date.now() - Date.parse(listed_at) <= limitMs) return drives === 0 ? none : [];
    return `The ${host} has not been read since ${localTime(listed_at)}, so ${isNamed ? 'its' : 'these'} values are old.`;
  });
}

export function dailyReport(day: Day, settings: Settings): Notice {
  const { id, hosts, drives, open, ended } = day;
  const count = (state: Job['state']) => ended.filter((job) => job.state === state).length;
  const failing = drives.filter(({ smart, acceptance }) => smartHealth(smart, acceptance) === 'failed').length;
  const stale = staleness(hosts, settings);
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
    tables: tablesOf(day),
    link: linkTo(settings),
  };
}
