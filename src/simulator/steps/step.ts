import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { Range } from '../../domain/scan/plan.ts';
import { BLOCK_BYTES } from '../../domain/scan/plan.ts';
import type { StepReport } from '../../domain/scan/step-report.ts';
import type { Failure } from '../drive/medium.ts';
import type { Device, Machine } from '../machine.ts';

const text = z.string().default('');
const number = z.coerce.number().default(0);
const words = text.transform((list) => list.split(' ').filter(Boolean));

export const variablesSchema = z.object({
  ...{ JOB: text, STEP: number, TASK: text, NAME: text, FINGERPRINT: text, SMART_SERIAL: text, SIGNATURES: words },
  ...{ SECTOR: number, MODE: text, BLOCK: number, REQUEST: number, PATTERN: text, FILL: text, ROUND: text },
  ...{ FROM: number, TO: number, TAIL_AT: number, TAIL_BYTES: number, LIMIT: number, STAMP_AT: number },
  ...{ STAMPS: words, WINDOWS: words, SLOW_MS: number, REWRITE: text, TASKS: words, SIZE: number },
  ...{ AWAY_AT: number, AWAY_STRIDE: number, AWAY_READS: number, OWNER: text, MARKS: words, NEW_MARKS: words },
  ...{ LONGEST_RUN: number, SPOTS: words, MILLISECONDS: number },
  ...{ SOURCE_NAME: text, SOURCE_FINGERPRINT: text, IMAGE: text, IMAGE_IDENTITY: text, ROOM_NEEDED: number },
  ...{ CLEAR: text, GAP: text, PLACES: words, COMPARE: words, PROBES: words, RANGES: words, SKIPS: words },
  ...{ TOTAL: number, BACKWARD: number, LEAVE: number, STRIKES: number, SECONDS_LEFT: number, STRIDE: number },
});
export type Variables = z.infer<typeof variablesSchema>;

/** Thrown to end a step, as `end_step` does. */
export class StepEnd extends Error {
  constructor(how: NonNullable<StepReport['end']>['how'], detail = '') {
    super(`${how} ${detail}`.trim());
  }
}

export class StepLog {
  private written = '';
  private drawing = '';

  print(text: string): void {
    this.written += this.drawing + text;
    this.drawing = '';
  }

  /** Progress, which the next redraw replaces. */
  redraw(text: string): void {
    this.drawing = text;
  }

  say(...words: (string | number)[]): void {
    this.print(`\n@${words.join(' ')}\n`);
  }

  get lines(): string[] {
    return (this.written + this.drawing).split('\n').filter((line) => line.trim());
  }
}

/** The name by which the tools reach the claimed drive. */
export const CLAIM = '/proc/self/fd/3';
const TICK_MS = 100;

/** A step's hold on its drive. Once the drive is pulled, every block fails. */
export class Step {
  suspects = 0;
  /** The time that the drive took, free of the simulator's own delays. */
  clockMs = 0;

  constructor(
    readonly variables: Variables,
    readonly log: StepLog,
    readonly machine: Machine,
    readonly device: Device,
    private readonly signal: AbortSignal,
  ) {}

  get attached(): boolean {
    const { name, drive } = this.device;
    if (name === this.variables.IMAGE) return this.machine.images.files.get(name) === drive;
    return this.variables.TASK === 'rehearse' || this.machine.devices.get(name) === this.device;
  }

  write(range: Range, content: string, limit = 1): Failure[] {
    if (!this.note('write', range, content)) return everyBlock(range, 'unwritable', limit);
    if (range.from === 0) this.device.drive.data = null;
    return this.device.drive.medium.write(range, content);
  }

  read(range: Range, expected: string | null, limit = 1): Failure[] {
    if (!this.note('read', range, expected)) return everyBlock(range, 'unreadable', limit);
    return this.device.drive.medium.read(range, expected, limit);
  }

  /** Cuts a range into pieces of whole `unit`s, and gives each when the drive would have got through it. */
  async *pace({ from, to }: Range, unit: number): AsyncGenerator<Range> {
    const { drive } = this.device;
    for (let at = from; at < to; ) {
      const speed = drive.speedAt(at) / 1000;
      const piece = { from: at, to: Math.min(to, at + Math.ceil((speed * TICK_MS) / unit) * unit) };
      await this.spend((piece.to - at) / speed);
      yield piece;
      at = piece.to;
    }
  }

  /** Takes that much of the drive's time, and stands still while the drive is stalled. */
  async spend(milliseconds: number): Promise<void> {
    const { drive } = this.device;
    do await sleep(drive.stalled ? TICK_MS : milliseconds, undefined, { signal: this.signal });
    while (drive.stalled && this.attached);
    this.clockMs += milliseconds;
  }

  tellProgress(done: number, total: number): void {
    this.log.redraw(`\rthrough ${done} of ${total};`);
  }

  tellSlowReads({ from, to }: Range): void {
    for (const { offset, milliseconds } of this.device.drive.spec.slow_reads ?? []) {
      if (offset >= from && offset < to && milliseconds > this.variables.SLOW_MS)
        this.log.say('slow', offset, milliseconds);
    }
  }

  suspect(offset: number): void {
    this.suspects++;
    this.log.say('suspect', offset);
  }

  blame({ offset, kind }: Failure): void {
    this.requireDrive();
    this.log.say('bad', offset, kind);
  }

  /** As `drive_answers` in guard.sh. */
  answers(): boolean {
    const { SIZE, SECTOR } = this.variables;
    const sectors = [0, Math.floor(SIZE / SECTOR / 2), SIZE / SECTOR - 1];
    return sectors.some((sector) => !this.device.drive.medium.isUnreadable(span(sector * SECTOR, SECTOR)));
  }

  requireDrive(): void {
    if (!this.attached || !this.answers()) throw new StepEnd('moved');
  }

  private note(kind: 'write' | 'read', { from, to }: Range, content: string | null): boolean {
    this.signal.throwIfAborted();
    const { JOB: job, STEP: step } = this.variables;
    if (this.attached) this.device.drive.note({ kind, from, to, content, job, step });
    return this.attached;
  }
}

function everyBlock({ from, to }: Range, kind: Failure['kind'], limit: number): Failure[] {
  const length = Math.min(limit, Math.ceil((to - from) / BLOCK_BYTES));
  return Array.from({ length }, (_, index) => ({ offset: from + index * BLOCK_BYTES, kind }));
}

export const span = (from: number, length: number): Range => ({ from, to: from + length });
