import type { AnySelfTest } from '../../domain/smart/report.ts';
import type { DriveSpec, SelfTestResult } from './spec.ts';

export interface LoggedTest {
  type: AnySelfTest;
  result: SelfTestResult;
  hours: number;
}

const LOG_ENTRIES = 20;
const STALLS_AT = 0.9;

/** The part of a drive's firmware that runs self-tests. */
export class SelfTests {
  /** Newest first. */
  log: LoggedTest[] = [];
  running: { type: AnySelfTest; done: number } | null = null;
  /** Every test that was ever started. */
  readonly started: AnySelfTest[] = [];
  /** A test then stays at 10% left. */
  stalled = false;
  results: Record<AnySelfTest, SelfTestResult[]>;

  constructor(
    spec: DriveSpec,
    public seconds: Record<AnySelfTest, number>,
    private readonly drive: { hours(): number; save(): void },
  ) {
    this.results = { short: [], conveyance: [], long: [], ...structuredClone(spec.self_test_results) };
  }

  start(type: AnySelfTest): void {
    this.running = { type, done: 0 };
    this.started.push(type);
    this.drive.save();
  }

  end(result: SelfTestResult): void {
    if (!this.running) return;
    this.log = [{ type: this.running.type, result, hours: this.drive.hours() }, ...this.log].slice(0, LOG_ENTRIES);
    this.running = null;
    this.drive.save();
  }

  advance(seconds: number): void {
    const test = this.running;
    if (!test) return;
    test.done = Math.min(this.stalled ? STALLS_AT : 1, test.done + seconds / this.seconds[test.type]);
    if (test.done < 1) return;
    const results = this.results[test.type];
    this.end((results.length > 1 ? results.shift() : results[0]) ?? 'passed');
  }
}
