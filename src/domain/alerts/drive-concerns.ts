import { z } from 'zod';
import { temperatureLimits } from '../drive/temperature.ts';
import { counted, formatNumber } from '../format.ts';
import type { Settings } from '../settings/settings.ts';
import { COUNTERS, type Counts } from '../smart/counters.ts';
import { RETURN_IT } from '../smart/finding-text.ts';
import { saysTooHot } from '../smart/health.ts';
import type { SmartReport } from '../smart/report.ts';
import { judgeSmart } from '../smart/verdict.ts';

const DAY_MS = 24 * 60 * 60_000;
const MAX_REMINDER_DAYS = 32;
// A dying drive's counter can rise at every poll. Further rises are added up and told when the day allows.
const MAX_RISES_A_DAY = 5;

/** A problem that was told, and has not gone away since. */
const concernSchema = z.object({ told_at: z.number(), times_told: z.number() });
type Concern = z.infer<typeof concernSchema>;

const counterSchema = z.object({
  /** A count above this one is news. */
  known: z.number(),
  /** The last rise, until the counter is back where that began. */
  rise: concernSchema.extend({ from: z.number() }).optional(),
  rises_told_at: z.array(z.number()),
});
type CounterMemory = z.infer<typeof counterSchema>;

/** What the watch remembers of one drive. */
export const watchMemorySchema = z.object({
  health: concernSchema.extend({ findings: z.array(z.string()) }).optional(),
  heat: concernSchema.optional(),
  counters: z.record(z.string(), counterSchema).default({}),
});
export type WatchMemory = z.infer<typeof watchMemorySchema>;

export interface Observation {
  report: SmartReport;
  /** The counts that a person has accepted. */
  accepted?: Counts;
  /** False where the temperature is old, or is a job's business. */
  judgeHeat: boolean;
  settings: Pick<Settings, 'alert_repeat' | 'temp_warn_c' | 'temp_crit_c'>;
  now: number;
}

/** What to remember of one matter, and what to say about it, if anything. */
type Review<Memory> = { memory: Memory | undefined; text?: string };

const told = (now: number, earlier?: Concern): Concern => ({
  told_at: now,
  times_told: (earlier?.times_told ?? 0) + 1,
});

function remind<Memory extends Concern>(memory: Memory, text: string, { settings, now }: Observation): Review<Memory> {
  const days = { once: Infinity, daily: 1, diminishing: Math.min(2 ** (memory.times_told - 1), MAX_REMINDER_DAYS) };
  if (now - memory.told_at < days[settings.alert_repeat] * DAY_MS) return { memory };
  return { memory: { ...memory, ...told(now, memory) }, text: `Reminder: ${text}` };
}

function reviewHealth(memory: WatchMemory['health'], seen: Observation): Review<WatchMemory['health']> {
  const failing = judgeSmart(seen.report, { policy: 'used' }).filter(({ reason }) => reason === 'SMART HEALTH');
  // A reading that doesn't say is no recovery.
  if (failing.length === 0) return { memory: seen.report.health_passed === null ? memory : undefined };
  // An alert gives its advice once, in a place of its own.
  const text = failing.map((finding) => finding.text.replace(` ${RETURN_IT}`, '')).join(' ');
  const findings = [...new Set([...(memory?.findings ?? []), ...failing.map(({ key }) => key)])];
  if (memory?.findings.length === findings.length) return remind(memory, text, seen);
  return { memory: { ...told(seen.now), findings }, text };
}

function reviewHeat(memory: Concern | undefined, seen: Observation): Review<Concern> {
  const temperature = seen.report.temperature_c;
  const { critical, resume } = temperatureLimits(seen.report, seen.settings);
  const alarmed = saysTooHot(seen.report);
  if (!alarmed && temperature !== null && temperature <= resume) return { memory: undefined };
  const overLimit = temperature !== null && temperature >= critical;
  if (!(overLimit || alarmed) || !seen.judgeHeat) return { memory };
  const text = overLimit
    ? `The drive is at ${temperature} °C, and its limit is ${critical} °C.`
    : 'The drive says that it is too hot.';
  return memory ? remind(memory, text, seen) : { memory: told(seen.now), text };
}

function reviewCounter(
  { key, label, noun, cause }: (typeof COUNTERS)[number],
  memory: CounterMemory | undefined,
  seen: Observation,
): Review<CounterMemory> {
  const count = seen.report[key];
  if (count === null) return { memory };
  if (!memory) return { memory: { known: count, rises_told_at: [] } };

  // The rise is remembered, in case the acceptance is undone.
  if (count > 0 && count <= (seen.accepted?.[key] ?? 0)) return { memory: { ...memory, known: count } };

  const { known, rise } = memory;
  const recent = memory.rises_told_at.filter((time) => seen.now - time < DAY_MS);
  if (count > known) {
    if (recent.length >= MAX_RISES_A_DAY) return { memory };
    const advice = cause ? ` That points to ${cause}, not to the drive.` : '';
    return {
      memory: {
        known: count,
        rise: { ...told(seen.now), from: rise?.from ?? known },
        rises_told_at: [...recent, seen.now],
      },
      text: `${label} rose from ${formatNumber(known)} to ${formatNumber(count)}.${advice}`,
    };
  }
  if (!rise || count <= rise.from) return { memory: { known: count, rises_told_at: recent } };
  const reminder = remind(rise, `The drive has ${counted(count, noun)}, up from ${formatNumber(rise.from)}.`, seen);
  return { memory: { known: count, rise: reminder.memory, rises_told_at: recent }, text: reminder.text };
}

/** Compares a reading with what is remembered, and gives an alert for each piece of news and each reminder that is due. */
export function reviewDrive(memory: WatchMemory, seen: Observation) {
  const health = reviewHealth(memory.health, seen);
  const heat = reviewHeat(memory.heat, seen);
  const counters = COUNTERS.map((counter) => ({
    key: counter.key,
    ...reviewCounter(counter, memory.counters[counter.key], seen),
  }));
  const next: WatchMemory = {
    health: health.memory,
    heat: heat.memory,
    counters: Object.fromEntries(counters.flatMap(({ key, memory }) => (memory ? [[key, memory]] : []))),
  };
  const alerts = [
    { event: 'drive_health_failed', text: health.text ?? '' },
    { event: 'counter_rising', text: counters.flatMap(({ text }) => text ?? []).join(' ') },
    { event: 'drive_too_hot', text: heat.text ?? '' },
  ] as const;
  return { memory: next, alerts: alerts.filter(({ text }) => text !== '') };
}
