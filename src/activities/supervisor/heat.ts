import { jobAlert } from '../../domain/alerts/alert.ts';
import type { HostDrive } from '../../domain/drive/block-device.ts';
import { temperatureLimits } from '../../domain/drive/temperature.ts';
import { counted } from '../../domain/format.ts';
import { saysTooHot } from '../../domain/smart/health.ts';
import type { SmartReport } from '../../domain/smart/report.ts';
import { showState } from '../../jobs/state-changes.ts';
import { heatFact } from '../../store/facts.ts';
import type { Stage, StageContext, Turn } from '../stage.ts';

// A drive's own alarm can stick, or be set so low that it never ends. By then a drive at rest has cooled all that it will.
const ALARM_PATIENCE_MS = 30 * 60_000;

/** Halts the stage, and takes its turn, while the drive is over its limit or says that it is too hot. */
export async function pauseForHeat(
  context: StageContext,
  stage: Stage,
  drive: HostDrive,
  report: SmartReport,
  who = 'The drive',
): Promise<Turn | undefined> {
  const { store, settings, job } = context;
  const saved = store.facts.get(job.id, heatFact) ?? { paused: false, pauses: 0, alarmed_since: null };
  const heat = { ...saved, alarmed_since: saysTooHot(report) ? (saved.alarmed_since ?? Date.now()) : null };
  const alarmed = heat.alarmed_since !== null && Date.now() - heat.alarmed_since < ALARM_PATIENCE_MS;
  const { critical, resume } = temperatureLimits(report, settings.current());
  const celsius = report.temperature_c;
  const overLimit = celsius !== null && (heat.paused ? celsius > resume : celsius >= critical);
  const alarmChanged = heat.alarmed_since !== saved.alarmed_since;
  if (!stage.halt || !(overLimit || alarmed)) {
    if (heat.paused || alarmChanged) store.facts.set(job.id, heatFact, { ...heat, paused: false });
    return undefined;
  }

  await stage.halt(drive, report, 'heat');
  context.assertCurrent();
  const byOwnWord = alarmed && (celsius === null || celsius < critical);
  const text = byOwnWord
    ? `${who} says that it is too hot. It goes on when it has cooled. Improve its cooling.`
    : `${who} is at ${celsius} °C, and its limit is ${critical} °C. It goes on at ${resume} °C. Improve its cooling.`;
  if (heat.paused) {
    if (alarmChanged) store.facts.set(job.id, heatFact, heat);
    return { is: 'hot', text };
  }
  const pauses = heat.pauses + 1;
  const last = byOwnWord ? "on the drive's own alarm" : `at ${celsius} °C; the limit is ${critical} °C`;
  store.transaction(() => {
    store.facts.set(job.id, heatFact, { ...heat, paused: true, pauses });
    showState(store, job.id, 'paused', text);
    store.jobs.warn(job.id, 'heat', `The job made ${counted(pauses, 'pause')} for heat, the last ${last}.`);
    const alert = jobAlert('drive_too_hot', store.jobs.require(job.id), occasionOf(pauses));
    store.alerts.raise({ ...alert, error_text: text });
  });
  return { is: 'hot', text };
}

/** A drive that keeps pausing alerts the first three times, and then each time that the count has doubled. */
const occasionOf = (pauses: number): string => `${pauses < 4 ? pauses : 2 ** Math.floor(Math.log2(pauses))}`;
