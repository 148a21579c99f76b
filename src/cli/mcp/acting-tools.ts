// No tool may erase a drive or stop a job that writes. So each request is built here field by field, and none
// has a serial's confirmation, without which the app itself refuses to write.
import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import type { BurninClient } from '../../client/client.ts';
import { policySchema } from '../../domain/job/job.ts';
import { planWrites } from '../../domain/job/named-plans.ts';
import { planSchema } from '../../domain/job/plan.ts';
import { MAX_DRIVES_PER_START } from '../../domain/job/plan-limits.ts';
import { selfTestTypeSchema } from '../../domain/smart/report.ts';
import { addTool, briefJob, driveArgument, jobArgument } from './tool.ts';

const operator = 'mcp';
const STARTS = { readOnlyHint: false, destructiveHint: false, idempotentHint: false };
/** No data is lost, but a test's hours are. */
const CANCELS = { readOnlyHint: false, destructiveHint: true, idempotentHint: true };

export function addActingTools(server: McpServer, client: BurninClient): void {
  addTool(server, 'start_self_test', {
    title: 'Start a self-test',
    description:
      "A drive's own SMART self-test, which writes nothing. A short one takes minutes, and a long one hours.",
    input: { drive: driveArgument, type: selfTestTypeSchema },
    annotations: STARTS,
    call: async ({ drive, type }) => briefJob(await client.startSelfTest(drive, { type, operator })),
  });

  addTool(server, 'cancel_self_test', {
    title: 'Cancel a self-test',
    description: "Cancels a drive's lone self-test. One that is a stage of a burn-in is left running.",
    input: { drive: driveArgument },
    annotations: CANCELS,
    call: async ({ drive }) => briefJob(await client.cancelSelfTest(drive, { operator })),
  });

  addTool(server, 'start_read_only_test', {
    title: 'Start a plan that writes nothing',
    description: 'It may run on drives that hold data or are in use. If any drive is refused, none starts.',
    input: {
      drives: driveArgument.array().min(1).max(MAX_DRIVES_PER_START),
      plan: planSchema.default('read_only').describe('`read_only`, or a list of stages without surface_validate.'),
      policy: policySchema.default('new').describe('Whether they are judged as new or used drives.'),
    },
    annotations: STARTS,
    async call({ drives, plan, policy }) {
      if (planWrites(plan)) {
        const cure = 'Choose read_only or a list without surface_validate, or ask a person to run "burnin start".';
        throw new Error(`Nothing was started. That plan erases the drive, which no tool here may do. ${cure}`);
      }
      return { jobs: (await client.start({ drive_ids: drives, plan, policy, operator })).map(briefJob) };
    },
  });

  addTool(server, 'cancel_job', {
    title: 'Cancel a job that writes nothing',
    description:
      'Cancels a read-only test or a lone self-test. A rescue is refused, and so is a burn-in that writes, at any of its stages.',
    input: { job_id: jobArgument },
    annotations: CANCELS,
    async call({ job_id }) {
      // Neither ever changes, so nothing can come between this look and the cancel.
      const { kind, writes } = await client.job(job_id);
      if (writes !== false || kind === 'rescue') {
        const what = kind === 'rescue' ? 'a rescue' : 'a burn-in that writes';
        const cure = 'A person can, on the dashboard or with "burnin cancel".';
        throw new Error(`Job ${job_id} is ${what}, which no tool here may stop. ${cure}`);
      }
      return briefJob(await client.cancel(job_id, { operator }));
    },
  });
}
