import type { z } from 'zod';
import type { actionSchema } from '../api/schemas/action.ts';
import type {
  driveEditSchema,
  historyQuery,
  locateRequestSchema,
  selfTestCancelSchema,
  selfTestStartSchema,
} from '../api/schemas/drive.ts';
import type { NewHost } from '../api/schemas/host.ts';
import type { jobFilter } from '../api/schemas/job.ts';
import type { hostFilter, paging } from '../api/schemas/query.ts';
import type { newScheduleSchema, scheduleChangesSchema } from '../api/schemas/schedule.ts';
import type { AuditEntry } from '../domain/audit.ts';
import type { CommandName } from '../domain/commands/limits.ts';
import type { commandRequestSchema } from '../domain/commands/request.ts';
import type { burnInInputSchema, startRequestSchema } from '../domain/job/start.ts';

type Query<Shape extends z.ZodRawShape> = Partial<z.output<z.ZodObject<Shape>>>;

/** The body of `POST burnin/start`. */
export type StartInput = z.input<typeof startRequestSchema>;
/** The input of the workflow `burnIn`. */
export type BurnInInput = z.input<typeof burnInInputSchema>;
export type { RescueInput } from '../domain/rescue/start.ts';
/** The body of `POST drives/{id}/commands`. */
export type CommandInput<Name extends CommandName = CommandName> = z.input<typeof commandRequestSchema> & {
  command: Name;
};
export type ActionInput = z.input<typeof actionSchema>;
export type DriveEdit = z.input<typeof driveEditSchema>;
export type LocateInput = z.input<typeof locateRequestSchema>;
export type SelfTestStart = z.input<typeof selfTestStartSchema>;
export type SelfTestCancel = z.input<typeof selfTestCancelSchema>;
export type NewSchedule = z.input<typeof newScheduleSchema>;
export type ScheduleChanges = z.input<typeof scheduleChangesSchema>;
export type { HostChanges, NewHost } from '../api/schemas/host.ts';
/** The body of `POST hosts/test`. */
export type HostTrial = Omit<NewHost, 'id'> & { id?: string };

export type Paging = Query<typeof paging>;
export type DriveFilter = Query<typeof hostFilter>;
export type HistoryQuery = Omit<Query<typeof historyQuery>, 'attributes'> & { attributes?: boolean };
export type JobFilter = Query<typeof jobFilter>;
export type AuditFilter = { [Key in 'host_id' | 'drive_id' | 'job_id' | 'event']?: NonNullable<AuditEntry[Key]> };
