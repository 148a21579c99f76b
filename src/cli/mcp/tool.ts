import type { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import type { ToolAnnotations } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import { nameSchema } from '../../api/schemas/query.ts';
import { jobTitle } from '../../domain/job/coverage.ts';
import type { Job } from '../../domain/job/job.ts';
import { explain } from '../shared/exit.ts';

export const driveArgument = nameSchema.min(1).describe("A drive's id, serial or device name.");
export const hostArgument = nameSchema.min(1).describe("Only this host's. `list_hosts` has the ids.");
export const jobArgument = z.int().positive().describe("A job's id.");

interface Tool<Shape extends z.ZodRawShape> {
  title: string;
  description: string;
  input: Shape;
  annotations: ToolAnnotations;
  call(input: z.output<z.ZodObject<Shape>>): unknown;
}

/** An argument that the tool doesn't name is refused. What `call` gives goes out as JSON. */
export function addTool<Shape extends z.ZodRawShape>(server: McpServer, name: string, tool: Tool<Shape>): void {
  const { title, description, input, annotations, call } = tool;
  const inputSchema: z.ZodType = z.strictObject(input);
  const config = { title, description, inputSchema, annotations: { ...annotations, openWorldHint: false } };
  server.registerTool(name, config, async (given) => {
    try {
      const result = await call(given as z.output<z.ZodObject<Shape>>);
      return { content: [{ type: 'text', text: JSON.stringify(result) }] };
    } catch (error) {
      return { isError: true, content: [{ type: 'text', text: explain(error) }] };
    }
  });
}

/** For lists, as a reader pays for every word. */
export function briefJob(job: Job) {
  const { id, drive_id, plan, writes, state, status_text, stage_name, percent, eta_at, failure_reason } = job;
  const progress = { state, status_text, stage_name, percent, eta_at, failure_reason };
  const times = { created_at: job.created_at, finished_at: job.finished_at };
  const { target_id, image_path, rescued_bytes, unread_bytes } = job;
  const copy = job.kind === 'rescue' && { target_id, image_path, rescued_bytes, unread_bytes };
  return { id, title: jobTitle(job), host_id: job.host_id, drive_id, plan, writes, ...copy, ...progress, ...times };
}
