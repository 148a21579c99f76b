import { z } from 'zod';
import { type DriveDetail, driveDetailSchema, type LocateReply, locateReplySchema } from '../api/schemas/drive.ts';
import { type HostReply, hostReplySchema } from '../api/schemas/host.ts';
import {
  type JobDetail,
  jobDetailSchema,
  jobsReplySchema,
  type LogLine,
  logLineSchema,
  type Sample,
  sampleSchema,
} from '../api/schemas/job.ts';
import { type Health, healthSchema, type Status, statusSchema } from '../api/schemas/status.ts';
import { type AuditEntry, auditEntrySchema } from '../domain/audit.ts';
import type { CommandName } from '../domain/commands/limits.ts';
import { type CommandReply, commandReplySchema } from '../domain/commands/reply.ts';
import { type Drive, driveSchema } from '../domain/drive/drive.ts';
import { type HostCheck, hostCheckSchema } from '../domain/drive/host-status.ts';
import { type Job, jobSchema } from '../domain/job/job.ts';
import { type NamedPlan, namedPlanSchema } from '../domain/job/plan.ts';
import { type Schedule, scheduleSchema } from '../domain/job/schedule.ts';
import { type Stats, statsSchema } from '../domain/job/stats.ts';
import { type RescueOverview, rescueOverviewSchema } from '../domain/rescue/overview.ts';
import { type Surface, surfaceSchema } from '../domain/scan/map.ts';
import { type DriveHistory, historySchema } from '../domain/smart/history.ts';
import { addressOf, type ClientOptions } from './address.ts';
import type {
  ActionInput,
  AuditFilter,
  CommandInput,
  DriveEdit,
  DriveFilter,
  HistoryQuery,
  HostChanges,
  HostTrial,
  JobFilter,
  LocateInput,
  NewHost,
  NewSchedule,
  Paging,
  RescueInput,
  ScheduleChanges,
  SelfTestCancel,
  SelfTestStart,
  StartInput,
} from './inputs.ts';
import { type FollowOptions, poll } from './poll.ts';
import { jsonIn, textIn } from './reply.ts';
import { type Call, send } from './send.ts';

const V1 = '/api/v1';
const DRIVES = driveSchema.array();
const STARTED = z.object({ job: jobSchema });

const drivePath = (drive: string) => `${V1}/drives/${encodeURIComponent(drive)}`;
const hostPath = (id: string) => `${V1}/hosts/${encodeURIComponent(id)}`;
const schedulePath = (id: string) => `${V1}/schedules/${encodeURIComponent(id)}`;
const jobPath = (id: number) => `${V1}/burnin/${encodeURIComponent(id)}`;
const post = (body: object): Call => ({ method: 'POST', body });

/** A client of the app's HTTP API. A `drive` is an id or a serial. A failed request throws a `BurninError`. */
export class BurninClient {
  readonly #address: { url: string; token: string };
  #hasAnswered = false;

  constructor(options: ClientOptions = {}) {
    this.#address = addressOf(options, process.env);
  }

  get url(): string {
    return this.#address.url;
  }

  /** Those that are present, and absent ones that have an open job or need a reset. */
  drives(query: DriveFilter = {}): Promise<Drive[]> {
    return this.#json(DRIVES, `${V1}/drives`, { query });
  }

  /** With its SMART report. */
  drive(drive: string): Promise<DriveDetail> {
    return this.#json(driveDetailSchema, drivePath(drive));
  }

  editDrive(drive: string, body: DriveEdit): Promise<DriveDetail> {
    return this.#json(driveDetailSchema, drivePath(drive), { method: 'PATCH', body });
  }

  /** Its newest readings, oldest first. */
  history(drive: string, query: HistoryQuery = {}): Promise<DriveHistory> {
    return this.#json(historySchema, `${drivePath(drive)}/history`, { query });
  }

  /** Its counters no longer colour it or alert, until they grow. */
  accept(drive: string, input: ActionInput = {}): Promise<DriveDetail> {
    return this.#json(driveDetailSchema, `${drivePath(drive)}/accept`, post(input));
  }

  undoAccept(drive: string, body: ActionInput = {}): Promise<DriveDetail> {
    return this.#json(driveDetailSchema, `${drivePath(drive)}/accept`, { method: 'DELETE', body });
  }

  /** Turns the light of its bay on or off. Where the host has no way, the error's `code` is `cannot_locate`. */
  locate(drive: string, input: LocateInput): Promise<LocateReply> {
    return this.#json(locateReplySchema, `${drivePath(drive)}/locate`, post(input));
  }

  /** A raw command, which only reads. A sector that can't be read is an error with the `code` `unreadable_sector`. */
  command<Name extends CommandName>(drive: string, input: CommandInput<Name>): Promise<CommandReply<Name>> {
    const call: Call = { method: 'POST', body: input, showsIn: 'audit log' };
    return this.#json(commandReplySchema, `${drivePath(drive)}/commands`, call) as Promise<CommandReply<Name>>;
  }

  /** Lets a failed drive be started again. */
  reset(drive: string, input: ActionInput = {}): Promise<DriveDetail> {
    return this.#json(driveDetailSchema, `${drivePath(drive)}/reset`, post(input));
  }

  startSelfTest(drive: string, input: SelfTestStart): Promise<Job> {
    return this.#json(jobSchema, `${drivePath(drive)}/smart/start`, post(input));
  }

  cancelSelfTest(drive: string, input: SelfTestCancel = {}): Promise<Job> {
    return this.#json(jobSchema, `${drivePath(drive)}/smart/cancel`, post(input));
  }

  schedules(): Promise<Schedule[]> {
    return this.#json(scheduleSchema.array(), `${V1}/schedules`);
  }

  schedule(id: string): Promise<Schedule> {
    return this.#json(scheduleSchema, schedulePath(id));
  }

  addSchedule(body: NewSchedule): Promise<Schedule> {
    return this.#json(scheduleSchema, `${V1}/schedules`, { method: 'POST', body, showsIn: 'schedules' });
  }

  changeSchedule(id: string, body: ScheduleChanges): Promise<Schedule> {
    return this.#json(scheduleSchema, schedulePath(id), { method: 'PATCH', body, showsIn: 'schedules' });
  }

  /** Gives the schedule as it was. */
  removeSchedule(id: string, body: ActionInput = {}): Promise<Schedule> {
    return this.#json(scheduleSchema, schedulePath(id), { method: 'DELETE', body, showsIn: 'schedules' });
  }

  plans(): Promise<NamedPlan[]> {
    return this.#json(namedPlanSchema.array(), `${V1}/plans`);
  }

  /** Starts every drive or none, and is never retried. **A plan that writes erases the drives.** */
  async start(input: StartInput): Promise<Job[]> {
    return (await this.#json(jobsReplySchema, `${V1}/burnin/start`, post(input))).jobs;
  }

  /** Copies a failing drive, and is never retried. **It overwrites the target.** */
  async startRescue(input: RescueInput): Promise<Job> {
    return (await this.#json(STARTED, `${V1}/rescue/start`, post(input))).job;
  }

  /** What a rescue has copied and lost so far, and where. */
  rescueMap(id: number): Promise<RescueOverview> {
    return this.#json(rescueOverviewSchema, `${V1}/rescue/${encodeURIComponent(id)}/map`);
  }

  /** Newest first. Only burn-ins, unless `kind` says otherwise. */
  jobs(query: JobFilter & Paging = {}): Promise<Job[]> {
    return this.#json(jobSchema.array(), `${V1}/burnin`, { query });
  }

  jobsCsv(query: JobFilter = {}): Promise<string> {
    return this.#text('text/csv', `${V1}/burnin/export.csv`, { query });
  }

  job(id: number): Promise<JobDetail> {
    return this.#json(jobDetailSchema, jobPath(id));
  }

  cancel(id: number, input: ActionInput = {}): Promise<Job> {
    return this.#json(jobSchema, `${jobPath(id)}/cancel`, post(input));
  }

  /** Every open burn-in. Lone self-tests and rescues go on. */
  async cancelAll(input: ActionInput = {}): Promise<Job[]> {
    return (await this.#json(jobsReplySchema, `${V1}/burnin/cancel-all`, post(input))).jobs;
  }

  pause(id: number, input: ActionInput = {}): Promise<Job> {
    return this.#json(jobSchema, `${jobPath(id)}/pause`, post(input));
  }

  resume(id: number, input: ActionInput = {}): Promise<Job> {
    return this.#json(jobSchema, `${jobPath(id)}/resume`, post(input));
  }

  log(id: number): Promise<string> {
    return this.#text('text/plain', `${jobPath(id)}/log`);
  }

  /** `after` is the last `line` that you have. */
  logLines(id: number, query: { after?: number } = {}): Promise<LogLine[]> {
    return this.#json(logLineSchema.array(), `${jobPath(id)}/log-lines`, { query });
  }

  /** The drive's temperature over the job. */
  samples(id: number): Promise<Sample[]> {
    return this.#json(sampleSchema.array(), `${jobPath(id)}/samples`);
  }

  /** `stage` is a scan's index in the job's `stages`; by default the newest scan. */
  surface(id: number, query: { stage?: number } = {}): Promise<Surface> {
    return this.#json(surfaceSchema, `${jobPath(id)}/surface`, { query });
  }

  /** For GNU ddrescue. */
  mapfile(id: number): Promise<string> {
    return this.#text('text/plain', `${jobPath(id)}/mapfile`);
  }

  /** Newest first. */
  audit(query: AuditFilter & Paging = {}): Promise<AuditEntry[]> {
    return this.#json(auditEntrySchema.array(), `${V1}/audit`, { query });
  }

  /** `default` comes first, set or not. */
  hosts(): Promise<HostReply[]> {
    return this.#json(hostReplySchema.array(), `${V1}/hosts`);
  }

  host(id: string): Promise<HostReply> {
    return this.#json(hostReplySchema, hostPath(id));
  }

  /** One that doesn't answer is added all the same, so look at its `state`. */
  addHost(body: NewHost): Promise<HostReply> {
    return this.#json(hostReplySchema, `${V1}/hosts`, { method: 'POST', body, showsIn: 'hosts' });
  }

  /** Changes the settings that it names. `""` clears a secret, and `null` goes back to the default. */
  changeHost(id: string, body: HostChanges): Promise<HostReply> {
    return this.#json(hostReplySchema, hostPath(id), { method: 'PATCH', body, showsIn: 'hosts' });
  }

  /** Gives the host as it was. Its history stays. */
  removeHost(id: string, body: ActionInput = {}): Promise<HostReply> {
    return this.#json(hostReplySchema, hostPath(id), { method: 'DELETE', body, showsIn: 'hosts' });
  }

  /** Tries the changes on top of its settings, and saves nothing. A failed check is a value: look at `ok`. */
  testHost(id: string, changes: HostChanges = {}): Promise<HostCheck> {
    return this.#json(hostCheckSchema, `${hostPath(id)}/test`, post(changes));
  }

  /** As `testHost`, for one that has not been added. */
  testNewHost(input: HostTrial): Promise<HostCheck> {
    return this.#json(hostCheckSchema, `${V1}/hosts/test`, post(input));
  }

  stats(query: { days?: number } = {}): Promise<Stats> {
    return this.#json(statsSchema, `${V1}/stats`, { query });
  }

  status(): Promise<Status> {
    return this.#json(statusSchema, `${V1}/status`);
  }

  health(): Promise<Health> {
    return this.#json(healthSchema, '/health');
  }

  /** Yields the job now and whenever it changes, up to its end. It outlasts a restart of the app and an outage. */
  async *follow(id: number, options: FollowOptions = {}): AsyncGenerator<JobDetail, void> {
    for await (const job of this.#poll(jobDetailSchema, jobPath(id), options)) {
      yield job;
      if (job.finished_at) return;
    }
  }

  /** Gives the job when it has ended, in whatever `state`. It outlasts what `follow` does. */
  async waitForJob(id: number, options: FollowOptions = {}): Promise<JobDetail> {
    let last: JobDetail | undefined;
    for await (const job of this.follow(id, options)) last = job;
    return last as JobDetail;
  }

  /** Yields the drives now and whenever they change, without end. */
  followDrives({ host_id, ...options }: DriveFilter & FollowOptions = {}): AsyncGenerator<Drive[], void> {
    return this.#poll(DRIVES, `${V1}/drives`, options, { host_id });
  }

  #poll<Data>(schema: z.ZodType<Data>, path: string, options: FollowOptions, query?: Call['query']) {
    const look = () => this.#json(schema, path, { query, signal: options.signal });
    return poll(look, () => this.#hasAnswered, options);
  }

  async #json<Data>(schema: z.ZodType<Data>, path: string, call: Call = {}): Promise<Data> {
    const data = jsonIn(await send(this.#address, path, call), schema);
    this.#hasAnswered = true;
    return data;
  }

  async #text(type: string, path: string, call: Call = {}): Promise<string> {
    return textIn(await send(this.#address, path, call), type);
  }
}
