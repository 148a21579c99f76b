import { formatNumber } from '../../domain/format.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import type { Stats } from '../../domain/job/stats.ts';
import type { Tone } from '../lib/labels.ts';
import { useResource } from '../lib/use-resource.ts';
import { Card, Empty, Page } from '../ui/layout.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Counts, DailyBars } from './bars.tsx';
import { ByModel, BySize, formatRate } from './stats-tables.tsx';
import './stats.css';

function Totals({ stats }: { stats: Stats }) {
  const counts: [string, number, Tone?][] = [
    ['Burn-ins', stats.total],
    ['Passed', stats.passed, 'good'],
    ['Failed', stats.failed, 'bad'],
    ['No verdict', stats.unknown, 'warn'],
    ['Cancelled', stats.cancelled],
    ['Under way', stats.open, 'busy'],
  ];
  return (
    <dl class="card totals figures">
      <div>
        <dt>Pass rate</dt>
        <dd>{formatRate(stats.pass_rate)}</dd>
      </div>
      {counts.map(([name, count, tone]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd data-tone={count > 0 ? tone : undefined}>{formatNumber(count)}</dd>
        </div>
      ))}
    </dl>
  );
}

const byReason = (rows: Stats['failures_by_reason']) =>
  rows.map(({ failure_reason, count }) => ({ label: failure_reason ?? 'No reason', count }));

function Charts({ stats }: { stats: Stats }) {
  if (stats.total === 0)
    return <Empty title="No burn-ins yet">Pass rates and durations appear after the first one.</Empty>;
  const byStage = stats.failures_by_stage.map(({ stage_name, count }) => ({
    label: stage_name ? STAGE_TITLES[stage_name] : 'Before the first stage',
    count,
  }));
  const noFailures = <Empty title="No drive has failed" />;
  return (
    <>
      <Totals stats={stats} />
      <Card
        title="Daily activity"
        note={`Burn-ins started and ended on each of the last ${stats.daily.length} days, in UTC`}
      >
        <DailyBars days={stats.daily} />
      </Card>
      <div class="stats-columns">
        <Card title="Pass rate by model" note="Of those that passed or failed">
          <ByModel models={stats.by_model} />
        </Card>
        <Card title="Duration by size" note="Of those that passed, from start to verdict">
          <BySize sizes={stats.duration_by_size} />
        </Card>
        <Card title="Failures by reason">
          {stats.failed > 0 ? <Counts tone="bad" rows={byReason(stats.failures_by_reason)} /> : noFailures}
        </Card>
        <Card title="Failures by stage">{stats.failed > 0 ? <Counts tone="bad" rows={byStage} /> : noFailures}</Card>
        {stats.unknown > 0 && (
          <Card title="No verdict, by reason" note="None of these is the drive's fault">
            <Counts tone="warn" rows={byReason(stats.unknown_by_reason)} />
          </Card>
        )}
      </div>
    </>
  );
}

export function StatsPage() {
  const stats = useResource<Stats>('stats', { refreshMs: 15_000 });
  return (
    <Page title="Stats" note="Read-only tests are counted with the burn-ins. Lone self-tests are not.">
      <Loaded resource={stats}>{(loaded) => <Charts stats={loaded} />}</Loaded>
    </Page>
  );
}
