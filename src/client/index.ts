// The entry `drive-burnin`. Importing it must start nothing and load no native module.
export type { DriveDetail } from '../api/schemas/drive.ts';
export type { JobDetail, LogLine, Sample } from '../api/schemas/job.ts';
export type { Health, Status } from '../api/schemas/status.ts';
export type { AuditEntry } from '../domain/audit.ts';
export type { Drive } from '../domain/drive/drive.ts';
export type { FailedReason, Job, Policy, Stage, StageName, SurfaceMode, UnknownReason } from '../domain/job/job.ts';
export type { NamedPlan, Plan, PlanName, PlanStage } from '../domain/job/plan.ts';
export type { JobState } from '../domain/job/states.ts';
export type { Stats } from '../domain/job/stats.ts';
export type { Surface } from '../domain/scan/map.ts';
export type { Inspection } from '../domain/smart/inspection.ts';
export type { SmartReport } from '../domain/smart/report.ts';
export type { ClientOptions } from './address.ts';
export { BurninClient } from './client.ts';
export { BurninError } from './error.ts';
export type * from './inputs.ts';
export { inspect } from './inspect.ts';
export type { FollowOptions } from './poll.ts';
