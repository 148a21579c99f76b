import type { HostDrive } from '../domain/drive/block-device.ts';
import type { Objection } from '../domain/drive/guard.ts';
import { type Job, type Outcome, type StageName, unknown } from '../domain/job/job.ts';
import type { SmartReport } from '../domain/smart/report.ts';
import type { Engine, HostDependencies } from '../jobs/dependencies.ts';

/** One attempt at one stage of one job. */
export interface StageContext extends Engine, HostDependencies {
  job: Job;
  name: StageName;
  /** Its index in the job's stages. */
  position: number;
  /** Throws once this attempt must start nothing more. */
  assertCurrent(): void;
  /** Cuts the wait for the next turn short. */
  wake(): void;
}

export interface Working {
  is: 'working';
  text: string;
  /** Progress is a new `mark`, or a higher `reached` under the same one. */
  mark: string;
  reached: number;
  /** How long it may go without progress, where that is longer than the stuck limit. */
  patience_seconds?: number;
  /** Left out while the stage only waits. */
  progress?: { percent: number; seconds_left: number | null; bytes_per_second?: number | null };
  /** When to look again, where that is sooner than the next poll. */
  wait_ms?: number;
}

/** How a stage stands after one turn. */
export type Turn =
  | Working
  | { is: 'again' }
  /** By a person, or because its workflow can't work. */
  | { is: 'held' }
  /** `blocked`: the host is up, but a check can't be made. `away`: the host is not up, or another host has the drive. */
  | { is: 'blocked' | 'away' | 'hot'; text: string }
  /** `twins`: the drive may be there, but so is another with its serial. */
  | { is: 'missing'; text: string; twins: boolean }
  | { is: 'passed' }
  | { is: 'skipped'; text: string }
  | { is: 'over'; outcome: Outcome };

/** What is particular to a stage. The supervisor finds the drive, judges its SMART, and keeps the clocks. */
export interface Stage {
  /** Comes before each SMART reading, and takes the turn if it returns one. */
  prepare?(drive: HostDrive): Promise<Turn | undefined>;
  /** Looks, starts whatever is due, and returns without waiting for it. `report` is null on a drive with no SMART. */
  turn(drive: HostDrive, report: SmartReport | null): Promise<Turn>;
  /** Takes the turn while the drive is gone, in place of a wait that the stuck limit ends. */
  withoutDrive?(): Promise<Turn>;
  /** Stops what works the drive, and is safe to repeat. A stage without it doesn't pause for heat. */
  halt?(drive: HostDrive, report: SmartReport | null, by: 'heat' | 'person'): Promise<void>;
  /** Its turns come quickly, so a SMART reading serves until the next is due. */
  reusesReadings?: boolean;
  /** Its turn needs the long logs. Any other stage has them read once it is done. */
  readsLongLogs?: boolean;
}

export const over = (outcome: Outcome): Turn => ({ is: 'over', outcome });
export const refused = ({ reason, text }: Objection): Turn => over(unknown(reason, text));

/** Soon at first, so that short work is seen to end, and then less and less often. */
export const nextLookMs = (elapsedMs: number): number => 2000 + elapsedMs / 2;
