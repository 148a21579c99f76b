import type { RescueRequest } from '../rescue/start.ts';
import type { SelfTestType } from '../smart/report.ts';
import type { Job } from './job.ts';
import type { StartRequest } from './start.ts';

/** What a person can do to a drive. Each throws a `Refusal` if it can't be done, and writes its own audit entry. */
export interface Control {
  /** All start, or none. */
  startBurnIns(request: StartRequest): Promise<Job[]>;
  startSelfTest(driveId: string, type: SelfTestType, operator: string): Promise<Job>;
  startRescue(request: RescueRequest): Promise<Job>;
  cancel(jobId: number, operator: string): Promise<Job>;
  pause(jobId: number, operator: string): Promise<Job>;
  resume(jobId: number, operator: string): Promise<Job>;
  /** Every open burn-in; lone self-tests and rescues go on. */
  cancelAll(operator: string): Promise<Job[]>;
  cancelSelfTest(driveId: string, operator: string): Promise<Job>;
  reset(driveId: string, operator: string): Promise<void>;
}
