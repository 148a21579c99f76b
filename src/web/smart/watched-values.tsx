import type { DriveDetail } from '../../api/schemas/drive.ts';
import type { Policy } from '../../domain/job/job.ts';
import type { SmartReport } from '../../domain/smart/report.ts';
import { judgeSmart } from '../../domain/smart/verdict.ts';
import { NO_VALUE, type Tone } from '../lib/labels.ts';
import { WATCHED, type Watched } from './watched.ts';
import './smart.css';

export type Smart = NonNullable<DriveDetail['smart']>;

/** A counter that repeats another goes by its own finding if it has one. */
function isAccepted({ findings = [] }: Watched, smart: Smart): boolean {
  const all = [...smart.findings, ...smart.accepted_findings];
  const [finding] = findings.flatMap((wanted) => all.filter(({ key }) => key === wanted));
  return finding !== undefined && smart.accepted_findings.includes(finding);
}

interface Props {
  /** Adds a column, and growth since then counts. */
  before?: SmartReport | null;
  /** By the heading of their column. */
  readings: Record<string, SmartReport | null>;
  policy: Policy;
  /** The drive as it stands: what is accepted of it has no colour. A job's report gives none. */
  standing?: Smart;
}

export function WatchedValues({ before, readings, policy, standing }: Props) {
  const columns = Object.entries({ ...(before && { Before: before }), ...readings }).map(([title, values]) => ({
    title,
    values,
    found: values ? judgeSmart(values, { policy, baseline: before ?? undefined }) : [],
  }));
  const rows = WATCHED.filter(({ read }) => columns.some(({ values }) => values && read(values) !== null)).map(
    (row) => ({ ...row, accepted: standing && isAccepted(row, standing) }),
  );
  if (rows.length === 0) return <p class="muted">The drive reports none of the watched values.</p>;

  return (
    <table class="table flush watched-values">
      <thead>
        <tr>
          <th>Value</th>
          {columns.map(({ title }) => (
            <th key={title} class="number">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ label, read, findings, sound, accepted }) => (
          <tr key={label}>
            <th scope="row">
              {label}
              {accepted && <span class="muted small"> · accepted</span>}
            </th>
            {columns.map(({ title, values, found }) => {
              const text = values && read(values);
              const finding = text === sound ? undefined : found.find(({ key }) => findings?.includes(key));
              const good = sound === undefined ? !finding : text === sound;
              const tone: Tone = good ? 'good' : finding?.severity === 'fail' ? 'bad' : 'warn';
              const judged = text !== null && findings !== undefined && !accepted;
              return (
                <td key={title} class="number" data-tone={judged ? tone : undefined} title={finding?.text}>
                  {text ?? NO_VALUE}
                </td>
              );
            })}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
