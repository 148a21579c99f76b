import type { Alert, AlertEvent } from '../domain/alerts/alert.ts';
import { alertHeadline } from '../domain/alerts/words.ts';
import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { formatNumber } from '../domain/format.ts';
import { coverageOf, jobTitle } from '../domain/job/coverage.ts';
import type { Job } from '../domain/job/job.ts';
import { STAGE_TITLES } from '../domain/job/stage-titles.ts';
import { describeResult } from '../domain/rescue/words.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { compareCounters } from '../domain/smart/counters.ts';
import type { SmartReport } from '../domain/smart/report.ts';
import { linkTo } from './links.ts';
import { localTime, type Notice, type Table, type Tone } from './notice.ts';

/** What the store knows besides the alert. */
export interface AlertContext {
  severalHosts?: boolean;
  job?: Job;
  location?: string;
  before?: SmartReport;
  after?: SmartReport;
}

export interface AlertMessage {
  notice: Notice;
  /** For a `json` webhook and ALERT_COMMAND. */
  json: object;
}

const WORDING: Record<AlertEvent, { tone: Tone; advice?: string }> = {
  burnin_passed: { tone: 'good' },
  burnin_failed: {
    tone: 'bad',
    advice: "Don't trust this drive with data. The job's page has a report to print for a warranty claim.",
  },
  burnin_unknown: {
    tone: 'warning',
    advice: 'The drive has neither passed nor failed. Remove the cause, then continue the burn-in, or start it again.',
  },
  self_test_failed: { tone: 'bad', advice: 'Back up what is on this drive, and replace it.' },
  self_test_unknown: {
    tone: 'warning',
    advice: 'It says nothing about the drive. Remove the cause, then start the self-test again.',
  },
  drive_too_hot: { tone: 'warning', advice: 'Check the fans and the airflow around it.' },
  drive_health_failed: { tone: 'bad', advice: 'Back up what is on this drive now, and replace it.' },
  counter_rising: {
    tone: 'warning',
    advice: 'Check your backups, and find the cause or replace the drive if it goes on rising.',
  },
  host_unreachable: {
    tone: 'warning',
    advice: 'No drive is watched meanwhile. Open jobs go on by themselves when the host is back.',
  },
  job_interrupted: { tone: 'warning', advice: 'No work is lost, and nothing more is written until it goes on.' },
  rescue_completed: {
    tone: 'good',
    advice: 'Unplug the source before you use the copy, as both now carry the same labels.',
  },
  rescue_unknown: {
    tone: 'warning',
    advice: "The copy is not complete. The job's page shows what is safe, and has its mapfile.",
  },
  drive_missing: {
    tone: 'bad',
    advice: 'If nobody took it out, check its cable and its power, and what was stored on it.',
  },
};

const ONE_HOST_AWAY = 'Its drives are not watched meanwhile. Its open jobs go on by themselves when it is back.';

/** A user whose only host is `default` has never seen that id. */
const hostToName = ({ host_id }: Alert, { severalHosts }: AlertContext) =>
  severalHosts || host_id !== DEFAULT_HOST ? host_id : null;

const shown = (value: number | null | undefined) => (value == null ? '-' : formatNumber(value));

function healthOf(report: SmartReport | undefined): string {
  if (report?.health_passed == null) return '-';
  return report.health_passed ? 'passed' : 'failed';
}

function smartTables({ before, after }: AlertContext): Table[] {
  if (!before && !after) return [];
  const rows = [
    ['Overall health', healthOf(before), healthOf(after)],
    ...compareCounters(before ?? null, after ?? null).map((row) => [row.label, shown(row.before), shown(row.after)]),
    ['Temperature, °C', shown(before?.temperature_c), shown(after?.temperature_c)],
    ['Power-on hours', shown(before?.power_on_hours), shown(after?.power_on_hours)],
  ];
  return [{ title: 'SMART before and after', head: ['Value', 'Before', 'After'], rows }];
}

function factsOf(alert: Alert, host: string | null, { job, location }: AlertContext): Notice['facts'] {
  const facts: [string, string | null | undefined][] = [
    ['Host', host],
    ['Drive', alert.devname],
    ['Serial', alert.serial],
    ['Model', alert.model],
    ['Location', alert.drive_id && (location || 'not set')],
    ['Size', alert.size],
    ['Copy', job?.target_id ?? job?.image_path],
    ['Stage', alert.state === 'passed' ? null : job?.stage_name && STAGE_TITLES[job.stage_name]],
    ['Reason', alert.failure_reason],
    ['Bad blocks', alert.bad_blocks === null ? null : formatNumber(alert.bad_blocks)],
    ['Operator', alert.operator],
    ['Time', localTime(alert.timestamp)],
  ];
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}

function titleOf({ event, devname, serial, failure_reason }: Alert, host: string | null, job?: Job): string {
  const headline = alertHeadline(event, job && jobTitle(job));
  const drive = [devname, serial && `(${serial})`].filter(Boolean).join(' ');
  const place = [drive, host].filter(Boolean).join(' on ');
  const subject = [place, failure_reason].filter(Boolean).join(', ');
  return subject ? `${headline}: ${subject}` : headline;
}

/** The fields that every JSON body has beyond the alert's own. Gotify takes `title` and `message` as they are. */
export const addedFields = ({ title, paragraphs, link }: Notice, { job, location }: AlertContext = {}) => ({
  title,
  message: paragraphs.join(' '),
  location: location || null,
  stage_name: job?.stage_name ?? null,
  writes: job?.writes ?? null,
  warnings: job?.warnings ?? [],
  ...(job?.kind === 'rescue' && { rescued_bytes: job.rescued_bytes, unread_bytes: job.unread_bytes }),
  url: link,
});

function describePass(job?: Job): string {
  const passed = 'The drive passed every test that was run.';
  if (!job || job.writes) return passed;
  return `${passed} This was no full burn-in. Not tested: ${coverageOf(job).not_tested.join(' ')}`;
}

function findingOf({ event, error_text }: Alert, job?: Job): string | null {
  if (event === 'burnin_passed') return describePass(job);
  return event === 'rescue_completed' && job ? describeResult(job) : error_text;
}

export function alertMessage(alert: Alert, context: AlertContext, settings: Settings): AlertMessage {
  const host = hostToName(alert, context);
  const { tone, advice: usual } = WORDING[alert.event];
  const advice = host && alert.event === 'host_unreachable' ? ONE_HOST_AWAY : usual;
  const warnings = context.job?.warnings ?? [];
  const finding = findingOf(alert, context.job);
  const notice: Notice = {
    id: alert.event_id,
    tone,
    title: titleOf(alert, host, context.job),
    paragraphs: [finding, advice, ...warnings.map((text) => `Warning: ${text}`)].flatMap((text) => text || []),
    facts: factsOf(alert, host, context),
    tables: smartTables(context),
    link: linkTo(settings, alert),
  };
  return { notice, json: { ...alert, ...addedFields(notice, context) } };
}
