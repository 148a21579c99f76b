import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { z } from 'zod';
import { MAX_BODY_BYTES } from '../../api/schemas/constants.ts';
import type { BurninClient } from '../../client/client.ts';
import { inspect } from '../../client/inspect.ts';
import { jobTitle } from '../../domain/job/coverage.ts';
import { jobKindSchema, jobStateSchema, policySchema } from '../../domain/job/job.ts';
import { hostTrouble } from '../shared/host-trouble.ts';
import { addTool, briefJob, driveArgument, jobArgument } from './tool.ts';

const MAX_JOBS = 100;
const MAX_LOG_LINES = 200;
const annotations = { readOnlyHint: true };

export function addReadingTools(server: McpServer, client: BurninClient): void {
  addTool(server, 'list_drives', {
    title: 'List the drives',
    description: "The host's drives, each with its use, health, temperature and latest job.",
    input: {},
    annotations,
    call: async () => ({
      drives: (await client.drives()).map(({ job, self_test_job, ...drive }) => ({
        ...drive,
        job: job && briefJob(job),
        self_test_job: self_test_job && briefJob(self_test_job),
      })),
      host_problem: hostTrouble(await client.status()),
    }),
  });

  addTool(server, 'get_smart', {
    title: "Read a drive's SMART",
    description:
      "The app's latest SMART report of a drive, with its findings. `smart` is null until one has been read.",
    input: { drive: driveArgument, raw: z.boolean().default(false).describe("Adds smartctl's own text.") },
    annotations,
    async call({ drive, raw }) {
      const { id, smart_health, smart } = await client.drive(drive);
      return { id, smart_health, smart: smart && { ...smart, output: raw ? smart.output : undefined } };
    },
  });

  addTool(server, 'list_jobs', {
    title: 'List jobs',
    description: 'Burn-ins and read-only tests, newest first; or, with the kind `self_test`, lone self-tests.',
    input: {
      drive: driveArgument.optional(),
      state: jobStateSchema.optional(),
      kind: jobKindSchema.optional(),
      limit: z.int().min(1).max(MAX_JOBS).default(20),
      before: jobArgument.optional().describe('For the next page: the id of the last job of this one.'),
    },
    annotations,
    async call({ drive, ...filter }) {
      const drive_id = drive && (await client.drive(drive)).id;
      return { jobs: (await client.jobs({ ...filter, drive_id })).map(briefJob) };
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
