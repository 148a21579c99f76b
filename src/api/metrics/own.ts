import type { Registry } from 'prom-client';
import { type Drive, smartHealthSchema } from '../../domain/drive/drive.ts';
import { temperatureLimits } from '../../domain/drive/temperature.ts';
import { type Job, jobStateSchema } from '../../domain/job/job.ts';
import { OPEN_STATES } from '../../domain/job/states.ts';
import { COUNTERS } from '../../domain/smart/counters.ts';
import { shownDrives } from '../../store/drive-view.ts';
import type { ApiDependencies } from '../dependencies.ts';
import type { HostState } from '../schemas/status.ts';
import { hostState, viewContext } from '../views/status.ts';
import { type Labels, type Metric, registryOf, type Sample } from './registry.ts';

const seconds = (time: string | null) => (time === null ? null : Date.parse(time) / 1000);
const about = ({ host_id, serial }: Drive | Job, drive_id: string): Labels => ({ host: host_id, drive_id, serial });
const oneOf = (labels: Labels, states: readonly string[], current: string): Sample[] =>
  states.map((state) => [{ ...labels, state }, state === current]);

function driveMetrics(shown: ReturnType<typeof shownDrives>, { settings }: ApiDependencies): Metric[] {
  const all = shown.map(({ drive, stored }) => ({ ...drive, smart: stored.smart, labels: about(drive, drive.id) }));
  // An absent drive's readings are old.
  const present = all.filter((drive) => drive.present);
  const each = (value: (drive: (typeof all)[number]) => Sample[1], drives = present): Sample[] =>
    drives.map((drive) => [drive.labels, value(drive)]);
  return [
    [
      'drive_info',
      "Always 1. The labels are the drive's description.",
      all.map(({ labels, devname, model, kind, location, availability }) => [
        { ...labels, devname, model, kind, location, availability },
        1,
      ]),
    ],
    ['drive_present', 'Whether the host lists the drive.', each((drive) => drive.present, all)],
    ['drive_size_bytes', "The drive's capacity.", each((drive) => drive.size_bytes)],
    ['drive_temperature_celsius', "The drive's temperature.", each((drive) => drive.temperature_c)],
    [
      'drive_temperature_critical_celsius',
      'The temperature at which a job on the drive pauses.',
      each(({ smart }) => temperatureLimits(smart, settings.current()).critical),
    ],
    [
      'drive_health',
      '1 for the state of SMART health that the drive is in, and 0 for the others.',
      present.flatMap(({ labels, smart_health }) => oneOf(labels, smartHealthSchema.options, smart_health)),
    ],
    [
      'drive_power_on_seconds',
      "The drive's power-on hours, in seconds.",
      each(({ power_on_hours: hours }) => hours && hours * 3600),
    ],
    [
      'drive_smart_errors',
      'The watched SMART counters that the drive has.',
      present.flatMap(({ labels, smart }) =>
        COUNTERS.map(({ key }): Sample => [{ ...labels, counter: key }, smart?.[key]]),
      ),
    ],
  ];
}

function jobMetrics(drives: Drive[], hosts: HostState[]): Metric[] {
  const jobs = drives
    .flatMap(({ id, job, self_test_job, rescue_job }) => [
      job,
      self_test_job,
      rescue_job?.drive_id === id ? rescue_job : null,
    ])
    .filter((job) => job !== null);
  const labelsOf = (job: Job) => ({ ...about(job, job.drive_id), kind: job.kind });
  const each = (value: (job: Job) => Sample[1]): Sample[] => jobs.map((job) => [labelsOf(job), value(job)]);
  const countIn = (host: string, state: string) =>
    jobs.filter((job) => job.kind === 'burnin' && job.host_id === host && job.state === state).length;
  return [
    [
      'job_state',
      "1 for the state that the drive's latest job is in, and 0 for the others.",
      jobs.flatMap((job) => oneOf(labelsOf(job), jobStateSchema.options, job.state)),
    ],
    ['job_id', "The job's id.", each((job) => job.id)],
    ['job_progress_percent', 'How much of the job is done, weighted by time.', each((job) => job.percent)],
    ['job_speed_bytes_per_second', 'The speed of the surface scan or the rescue.', each((job) => job.bytes_per_second)],
    ['job_bad_blocks', 'Bad blocks of 4096 bytes found by the job.', each((job) => job.bad_blocks)],
    ['job_rescued_bytes', 'What a rescue has safe on its target.', each((job) => job.rescued_bytes)],
    ['job_unread_bytes', 'What a rescue has yet to read, or could not.', each((job) => job.unread_bytes)],
    ['job_eta_timestamp_seconds', 'When the job should end.', each((job) => seconds(job.eta_at))],
    [
      'jobs_open',
      'Burn-ins that have not ended.',
      hosts.flatMap(({ id }) => OPEN_STATES.map((state): Sample => [{ host: id, state }, countIn(id, state)])),
    ],
    ['queue_length', 'Burn-ins that wait for a slot.', hosts.map(({ id }) => [{ host: id }, countIn(id, 'queued')])],
  ];
}

function appMetrics(hosts: HostState[], { version }: ApiDependencies): Metric[] {
  const each = (value: (host: HostState) => Sample[1]): Sample[] =>
    hosts.map((host) => [{ host: host.id }, value(host)]);
  return [
    ['queue_slots', 'How many burn-ins may run at once.', each((host) => host.max_parallel_burnins)],
    ['host_up', 'Whether the host is reachable over SSH.', each((host) => host.state === 'up')],
    ['host_stale', 'Whether the last poll is too old.', each((host) => host.stale)],
    [
      'host_last_poll_timestamp_seconds',
      'When the drives were last listed.',
      each((host) => seconds(host.last_polled_at)),
    ],
    ['build_info', "Always 1. The label is the app's version.", [[{ version }, 1]]],
  ];
}

/** The app's own metrics: of one host, or of all. */
export function metricsRegistry(deps: ApiDependencies, hostId?: string): Registry {
  const shown = shownDrives(deps.store, viewContext(deps), hostId);
  const wanted = hostId === undefined ? deps.hosts.inUse() : [deps.hosts.require(hostId)];
  // With no host at all, `default` is there to be down.
  const hosts = (wanted.length > 0 ? wanted : deps.hosts.list()).map(hostState);
  return registryOf('burnin_', [
    ...driveMetrics(shown, deps),
    ...jobMetrics(
      shown.map(({ drive }) => drive),
      hosts,
    ),
    ...appMetrics(hosts, deps),
  ]);
}
