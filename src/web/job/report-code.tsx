import { counted } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { isOpen } from '../../domain/job/states.ts';
import { driveNameOf } from '../drives/standing.ts';
import { jobLook, testName } from '../lib/labels.ts';
import { formatIsoDate } from '../lib/time.ts';
import { lazy } from '../ui/lazy.tsx';

const QrCode = lazy(async () => (await import('./qr-code.tsx')).QrCode);

const THIS_MACHINE = /^((.+\.)?localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/;

/** The report's address, if there is one that another device could open. */
export const linkTo = ({ id }: Job, appUrl: string): string | null =>
  appUrl && !THIS_MACHINE.test(new URL(appUrl).hostname) ? `${appUrl}/jobs/${id}` : null;

function verdictOf(job: Job): string {
  if (isOpen(job.state)) return 'Not finished';
  const { label } = jobLook(job);
  if (job.state !== 'passed') return job.failure_reason ? `${label}, ${job.failure_reason}` : label;
  const warnings = job.warnings.length > 0 ? ` with ${counted(job.warnings.length, 'warning')}` : '';
  return `${label}${warnings}${job.writes ? '' : ', not a full burn-in'}`;
}

const labelOf = (job: Job): string =>
  [`Serial ${driveNameOf(job)}`, verdictOf(job), testName(job), formatIsoDate(job.finished_at ?? job.created_at)].join(
    '\n',
  );

/** For a label on the drive. With no link, the code itself says how the drive did. */
export function ReportCode({ job, link }: { job: Job; link: string | null }) {
  return (
    <figure class="qr-code">
      <div>
        <QrCode text={link ?? labelOf(job)} />
      </div>
      <figcaption class="muted small">{link ? 'Opens this report' : 'Serial, verdict and date'}</figcaption>
    </figure>
  );
}
