import { createHash, randomUUID } from 'node:crypto';
import type { Range } from '../../domain/scan/plan.ts';
import { Medium } from './medium.ts';
import { SelfTests } from './self-tests.ts';
import { type Data, type DriveSpec, type DriveUse, HEALTHY } from './spec.ts';

/** One write or read, with what it found on the drive. */
export interface Access extends Range {
  kind: 'write' | 'read';
  /** What was written, or what the reader compared with. */
  content: string | null;
  /** The job's run id and the number of its step; empty and 0 outside a step. */
  job: string;
  step: number;
  data: Data | null;
  /** Whether it held any of the data of `putRawData`. */
  raw: boolean;
  use: DriveUse | null;
}

const RAW = 'raw data';
const SHORT_TEST_SECONDS = 120;
// In real time, so that there is something to watch.
const SHORTEST_TEST_SECONDS = 3;
const WARMING_SECONDS = 20;

/** A drive that exists only as numbers. Its public fields can be changed at any time. */
export class SimulatedDrive {
  readonly serial: string;
  readonly wwn: string;
  readonly sectorBytes: number;
  readonly medium: Medium;
  readonly selfTests: SelfTests;
  readonly smart: typeof HEALTHY;
  readonly record: Access[] = [];
  data: Data | null = null;
  use: DriveUse | null;
  /** Whether a step holds it exclusively. */
  claimed = false;
  asleep = false;
  /** While set, the tools make no progress on it. */
  stalled = false;
  /** While set, it fails every read of a rescue, as a drive does whose firmware has hung. */
  deaf = false;
  /** While set, smartctl hangs on it. */
  smartHangs = false;
  /** How often it was asked for its long logs. */
  longReadings = 0;
  /** Keeps what a power cut would not lose. */
  save = () => {};
  private warmth: number;
  private age = 0;

  constructor(
    readonly spec: DriveSpec,
    private readonly timeScale: number,
    /** An earlier namespace of its controller. */
    private readonly neighbour?: SimulatedDrive,
  ) {
    const digest = createHash('sha256')
      .update(`${spec.serial}${spec.lun ?? spec.namespace ?? ''}`)
      .digest('hex');
    this.serial = spec.serial;
    this.wwn = spec.wwn ?? `0x5000${digest.slice(0, 12)}`;
    this.sectorBytes = spec.sector_bytes ?? 512;
    this.medium = new Medium(spec);
    this.smart = { ...HEALTHY, ...spec.smart };
    this.use = spec.use ?? null;
    this.warmth = spec.idle_c ?? 31;
    const seconds = {
      short: Math.max(SHORTEST_TEST_SECONDS, SHORT_TEST_SECONDS / timeScale),
      conveyance: Math.max(SHORTEST_TEST_SECONDS, (2 * SHORT_TEST_SECONDS) / timeScale),
      long: Math.max(2 * SHORTEST_TEST_SECONDS, spec.size_bytes / this.speedAt(spec.size_bytes * 0.6)),
      ...spec.self_test_seconds,
    };
    this.selfTests =
      neighbour?.selfTests ?? new SelfTests(spec, seconds, { hours: () => this.smart.hours, save: () => this.save() });
    if (spec.data) this.putData(spec.data);
  }

  get solidState(): boolean {
    return this.spec.solid_state ?? this.spec.kind === 'nvme';
  }

  get seekMs(): number {
    return this.solidState ? 0.1 : 12;
  }

  get temperature(): number {
    return this.smart.temperature_c ?? Math.round(this.warmth + Math.sin(this.age / 9 + this.serial.length) * 0.7);
  }

  /** In bytes a real second. A disk's innermost tracks pass at half the speed of its outermost. */
  speedAt(offset: number): number {
    const { bytes_per_second = 250e6, size_bytes, slow_region: slow } = this.spec;
    const track = this.solidState ? 1 : Math.sqrt(1 - 0.75 * (offset / size_bytes));
    const share = slow && offset >= slow.from && offset < slow.to ? slow.share : 1;
    return bytes_per_second * this.timeScale * track * share;
  }

  /** Makes a file system or a pool. Like mkfs, it refuses a drive that a step holds. */
  putData({ type, label }: Pick<Data, 'type' | 'label'> = { type: 'ext4', label: 'photos' }): void {
    this.assertUnclaimed();
    this.data = { type, label, uuid: randomUUID(), revision: 0 };
    this.medium.write({ from: 0, to: Math.min(this.spec.size_bytes, 1024 * 1024) }, `data ${this.data.uuid}`);
  }

  /** Writes data that has no signature, as dd or plain dm-crypt does. It too refuses a drive that a step holds. */
  putRawData(range: Range = { from: 0, to: this.spec.size_bytes }): void {
    this.assertUnclaimed();
    if (range.from === 0) this.data = null;
    this.medium.write(range, RAW);
  }

  private assertUnclaimed(): void {
    if (this.claimed) throw new Error(`${this.serial} is apparently in use by the system.`);
  }

  note(access: Omit<Access, 'data' | 'raw' | 'use'>): void {
    this.asleep = false;
    const raw = this.medium.extents.some(({ content }) => content === RAW);
    const entry = { ...access, data: this.data && { ...this.data }, raw, use: this.use };
    const last = this.record.at(-1);
    const rest = (each: Access) => JSON.stringify({ ...each, from: 0, to: 0 });
    if (last?.to === entry.from && rest(last) === rest(entry)) last.to = entry.to;
    else this.record.push(entry);
  }

  advance(seconds: number): void {
    const { idle_c = 31, busy_c = idle_c + 8 } = this.spec;
    const target = this.claimed || this.selfTests.running ? busy_c : idle_c;
    this.warmth += (target - this.warmth) * (1 - Math.exp(-seconds / WARMING_SECONDS));
    this.age += seconds;
    if (!this.neighbour) this.selfTests.advance(seconds);
  }
}
