import type { ListedDrive } from '../drive/drive.ts';
import { counted } from '../format.ts';
import type { Job } from '../job/job.ts';
import { countsInWords } from '../smart/counters.ts';
import type { SmartReport } from '../smart/report.ts';

type LastSeen = ListedDrive & { location: string; smart: SmartReport | null };

function lastReadings(smart: SmartReport | null): string {
  if (!smart) return 'Its SMART had not been read.';
  const { temperature_c, power_on_hours, health_passed } = smart;
  const readings = [
    health_passed !== null && `health check ${health_passed ? 'passed' : 'failed'}`,
    temperature_c !== null && `${temperature_c} °C`,
    power_on_hours !== null && counted(power_on_hours, 'power-on hour'),
    countsInWords(smart) || 'no counter above 0',
  ];
  return `Its last readings: ${readings.filter(Boolean).join(', ')}.`;
}

/** What someone needs who walks to the shelf. */
export function describeMissing({ pool, location, enclosure_slot, smart }: LastSeen, job: Job | undefined): string {
  const use = pool ? `in the pool ${pool}` : 'in use';
  const work = job && `${job.kind === 'rescue' ? 'part of a rescue' : 'under test'}, in job ${job.id}`;
  const bay = [...new Set([location, enclosure_slot])].filter(Boolean).join(', ');
  return [
    `The drive has vanished from its host while it was ${work ?? use}.`,
    job && pool && `It was ${use}.`,
    bay && `Its bay: ${bay}.`,
    lastReadings(smart),
  ]
    .filter(Boolean)
    .join(' ');
}
