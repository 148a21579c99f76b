import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { z } from 'zod';
import { MAX_BODY_BYTES } from '../../api/schemas/constants.ts';
import type { HostReply } from '../../api/schemas/host.ts';
import type { BurninClient } from '../../client/client.ts';
import { inspect } from '../../client/inspect.ts';
import { loginOf } from '../../domain/address.ts';
import { jobTitle } from '../../domain/job/coverage.ts';
import { jobKindSchema, jobStateSchema, policySchema } from '../../domain/job/job.ts';
import { findDrive } from '../shared/find-drives.ts';
import { hostTroubles, isSet, requireHost, requireHostOfJobs } from '../shared/hosts.ts';
import { addTool, briefJob, driveArgument, hostArgument, jobArgument } from './tool.ts';

const MAX_JOBS = 100;
const MAX_LOG_LINES = 200;
const annotations = { readOnlyHint: true };

function briefHost(host: HostReply) {
  const { id, state, error, stale, last_polled_at, drives, jobs, open_jobs, max_parallel_burnins } = host;
  const counts = { drives, jobs, open_jobs, max_parallel_burnins };
  return { id, address: loginOf(host), state, error, stale, last_polled_at, ...counts };
}

export function addReadingTools(server: McpServer, client: BurninClient): void {
  addTool(server, 'list_hosts', {
    title: 'List the hosts',
    description: 'The machines that have the drives, each with its state, the cause if it is down, and its counts.',
    input: {},
    annotations,
    call: async () => ({ hosts: (await client.hosts()).filter(isSet).map(briefHost) }),
  });

  addTool(server, 'list_drives', {
    title: 'List the drives',
    description: 'Each with its host, use, health, temperature and latest job. The values of a `stale` one are old.',
    input: { host_id: hostArgument.optional() },
    annotations,
    async call({ host_id }) {
      const status = await client.status();
      requireHost(status, host_id);
      const drives = (await client.drives({ host_id })).map(({ job, self_test_job, rescue_job, ...drive }) => ({
        ...drive,
        job: job && briefJob(job),
        self_test_job: self_test_job && briefJob(self_test_job),
        rescue_job: rescue_job && briefJob(rescue_job),
      }));
      return { drives, host_problem: hostTroubles(status, host_id).join(' ') || null };
    },
  });

  addTool(server, 'get_smart', {
    title: "Read a drive's SMART",
    description:
      "The app's latest SMART report of a drive, with its findings. `smart` is null until one has been read.",
    input: { drive: driveArgument, raw: z.boolean().default(false).describe("Adds smartctl's own text.") },
    annotations,
    async call({ drive, raw }) {
      const { id, host_id, stale, smart_health, smart } = await client.drive(drive);
      return { id, host_id, stale, smart_health, smart: smart && { ...smart, output: raw ? smart.output : undefined } };
    },
  });

  addTool(server, 'list_jobs', {
    title: 'List jobs',
    description:
      'Burn-ins and read-only tests, newest first; or, by `kind`, lone self-tests or rescues. A `completed` rescue has lost its `unread_bytes`.',
    input: {
      host_id: hostArgument.optional(),
      drive: driveArgument.optional(),
      state: jobStateSchema.optional(),
      kind: jobKindSchema.optional(),
      limit: z.int().min(1).max(MAX_JOBS).default(20),
      before: jobArgument.optional().describe('For the next page: the id of the last job of this one.'),
    },
    annotations,
    async call({ drive, ...filter }) {
      if (filter.host_id) await requireHostOfJobs(client, await client.status(), filter.host_id);
      const drive_id = drive && (await findDrive(client, drive, filter.host_id)).id;
      const kind = filter.kind ?? (filter.state === 'completed' ? 'rescue' : undefined);
      return { jobs: (await client.jobs({ ...filter, kind, drive_id })).map(briefJob) };
    },
  });

  addTool(server, 'get_job', {
    title: 'Read a job',
    description:
      'Its stages, progress, verdict, warnings, SMART counters before and after, and what it has not tested.',
    input: { job_id: jobArgument },
    annotations,
    async call({ job_id }) {
      const { smart_before, smart_after, earlier_jobs, ...job } = await client.job(job_id);
      return { title: jobTitle(job), ...job, earlier_jobs: earlier_jobs.map(briefJob) };
    },
  });

  addTool(server, 'get_job_log', {
    title: "Read a job's log",
    description: "The last lines of a job's tool output or, with `after`, the lines that follow that one.",
    input: {
      job_id: jobArgument,
      limit: z.int().min(1).max(MAX_LOG_LINES).default(50),
      after: z.int().min(0).optional().describe('The number of a line; 0 reads from the start.'),
    },
    annotations,
    async call({ job_id, limit, after }) {
      const all = await client.logLines(job_id, { after });
      const lines = after === undefined ? all.slice(-limit) : all.slice(0, limit);
      return { lines, left_out: all.length - lines.length };
    },
  });

  addTool(server, 'list_plans', {
    title: 'List the named plans',
    description: 'Each with its stages. Only one whose `writes` is false can be started from here.',
    input: {},
    annotations,
    call: async () => ({ plans: await client.plans() }),
  });

  addTool(server, 'inspect_report', {
    title: 'Judge a saved report',
    description: 'Gives pass, warn, fail or unknown, with the findings. It needs neither the app nor the drive.',
    input: {
      report: z.string().max(MAX_BODY_BYTES).describe('The text of smartctl, nvme smart-log or CrystalDiskInfo.'),
      policy: policySchema.default('new').describe('Whether it is judged as a new or a used drive.'),
    },
    annotations,
    call: ({ report, policy }) => inspect(report, { policy }),
  });
}
