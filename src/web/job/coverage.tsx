import { coverageOf } from '../../domain/job/coverage.ts';
import type { Job } from '../../domain/job/job.ts';
import { Icon, type IconName } from '../ui/icon.tsx';

function Sentences({ title, icon, sentences }: { title: string; icon: IconName; sentences: string[] }) {
  if (sentences.length === 0) return null;
  return (
    <div>
      <strong>{title}</strong>
      <ul aria-label={title}>
        {sentences.map((sentence) => (
          <li key={sentence}>
            <Icon name={icon} /> {sentence}
          </li>
        ))}
      </ul>
    </div>
  );
}

/** What an ended job has proved, and no more. */
export function Coverage({ job }: { job: Job }) {
  const { tested, not_tested } = coverageOf(job);
  // A stage that failed or was cut short did test the drive, but proved nothing good of it.
  const passed = job.state === 'passed';
  return (
    <div class="coverage">
      <Sentences title={passed ? 'Tested' : 'Proved'} icon="check" sentences={tested} />
      <Sentences title={passed ? 'Not tested' : 'Not proved'} icon="dash" sentences={not_tested} />
    </div>
  );
}
