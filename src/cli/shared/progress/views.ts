import { createLogUpdate } from 'log-update';
import type { Drive } from '../../../domain/drive/drive.ts';
import { formatBytes, formatDuration } from '../../../domain/format.ts';
import type { Job } from '../../../domain/job/job.ts';
import { print, printable } from '../output/print.ts';
import { tableLines } from '../output/table.ts';
import { headlineOf, heatOf, localTime, percentOf, stageOf, subjectOf } from '../output/words.ts';

export interface Row {
  job: Job;
  drive: Drive;
}

export interface View {
  /** The jobs that are open now. */
  show(rows: Row[], namesHosts: boolean): void;
  end(job: Job, namesHost: boolean): void;
  /** Makes room for other text. */
  clear(): void;
}

const BAR_WIDTH = { min: 5, max: 30 };
/** One percent of a large drive takes two hours, which is too long to go without its speed and heat. */
const REPEAT_MS = 60_000;
const WHY_QUEUED = 'A queued job waits for a free slot. Set how many run at once in Settings.';

const isRunning = ({ state }: Job) => state === 'running';
const holdOf = (job: Job) => (isRunning(job) ? '' : (job.status_text ?? ''));

function readingsOf({ job, drive }: Row): string[] {
  const { bytes_per_second, eta_at } = job;
  const secondsLeft = eta_at && isRunning(job) ? (Date.parse(eta_at) - Date.now()) / 1000 : 0;
  return [
    bytes_per_second && isRunning(job) ? `${formatBytes(bytes_per_second)}/s` : '',
    heatOf(drive),
    secondsLeft > 0 ? `${formatDuration(secondsLeft)} left` : '',
  ];
}

/** A line when a job's state, stage or whole percent changes, and otherwise at most one a minute. */
function linesView(stream: NodeJS.WriteStream, lineOf: (job: Job, namesHost: boolean, drive?: Drive) => string): View {
  const printed = new Map<number, { key: string; at: number }>();
  return {
    show(rows, namesHosts) {
      for (const { job, drive } of rows) {
        const key = [job.state, job.stage_name, Math.floor(job.percent), drive.temperature_state].join();
        const last = printed.get(job.id);
        if (last?.key === key && performance.now() - last.at < REPEAT_MS) continue;
        printed.set(job.id, { key, at: performance.now() });
        void print([lineOf(job, namesHosts, drive)], stream);
      }
    },
    end(job, namesHost) {
      printed.delete(job.id);
      void print([lineOf(job, namesHost)], stream);
    },
    clear: () => printed.clear(),
  };
}

function plainLine(job: Job, namesHost: boolean, drive?: Drive): string {
  const details = drive ? [job.started_at && stageOf(job), ...readingsOf({ job, drive }), holdOf(job)] : [];
  return [localTime(new Date()), headlineOf(job, namesHost), ...details].filter(Boolean).join('  ');
}

function barLines(rows: Row[], namesHosts: boolean, barWidth: number): string[] {
  const cells = rows.map((row) => {
    const { job } = row;
    const filled = Math.floor((job.percent / 100) * barWidth);
    const bar = '█'.repeat(filled).padEnd(barWidth, '░');
    return [
      subjectOf(job, namesHosts),
      isRunning(job) ? stageOf(job) : job.state,
      bar,
      percentOf(job),
      ...readingsOf(row),
    ];
  });
  return tableLines(cells, { right: [3, 4] });
}

function frameOf(rows: Row[], namesHosts: boolean, screen: { columns: number; rows: number }): string[] {
  if (rows.length === 0) return ['No job is running.'];
  // A table of hundreds of rows takes a second to lay out, so only those that could be seen are.
  const first = rows.slice(0, screen.rows);
  const spare = screen.columns - Math.max(...barLines(first, namesHosts, 1).map(({ length }) => length));
  const bars = barLines(first, namesHosts, Math.min(BAR_WIDTH.max, Math.max(BAR_WIDTH.min, spare)));
  const held = rows.filter(({ job }) => job.started_at && holdOf(job));
  const lines = [...bars, ...held.map(({ job }) => printable(`${subjectOf(job, namesHosts)}: ${holdOf(job)}`))];
  if (rows.some(({ job }) => job.kind === 'burnin' && job.state === 'queued')) lines.push(WHY_QUEUED);

  // What scrolls off the screen can't be drawn over.
  let room = screen.rows - 2;
  const fitting = lines.filter(({ length }) => {
    room -= Math.ceil(length / screen.columns);
    return room >= 0;
  });
  const hidden = rows.length - fitting.length;
  return hidden > 0 ? [...fitting, `and ${hidden} more`] : fitting;
}

function barsView(stream: NodeJS.WriteStream): View {
  // A serial console, or a terminal that a program made, can have no size.
  const screen = {
    write: (text: string) => stream.write(text),
    get columns() {
      return stream.columns || 80;
    },
    get rows() {
      return stream.rows || 24;
    },
  };
  const draw = createLogUpdate(screen as NodeJS.WriteStream, { showCursor: true });
  return {
    show: (rows, namesHosts) => draw(frameOf(rows, namesHosts, screen).join('\n')),
    end(job, namesHost) {
      draw.clear();
      void print([plainLine(job, namesHost)], stream);
    },
    clear: () => draw.clear(),
  };
}

export const viewOn = (stream: NodeJS.WriteStream): View =>
  stream.isTTY && process.env.TERM !== 'dumb' ? barsView(stream) : linesView(stream, plainLine);

export const jsonView = (stream: NodeJS.WriteStream): View =>
  linesView(stream, (job, _, drive) => JSON.stringify({ ...job, temperature_c: drive?.temperature_c ?? null }));
