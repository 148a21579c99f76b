import type { DriveDetail } from '../../api/schemas/drive.ts';
import type { JobDetail } from '../../api/schemas/job.ts';
import type { Drive } from '../../domain/drive/drive.ts';
import type { Job } from '../../domain/job/job.ts';
import { isOpen } from '../../domain/job/states.ts';
import { drivePath } from '../lib/api.ts';
import { formatDateTime } from '../lib/time.ts';
import { useResource } from '../lib/use-resource.ts';
import { Attributes, SelfTestLog } from '../smart/smart-tables.tsx';
import { StandingFindings } from '../smart/standing-findings.tsx';
import { type Smart, WatchedValues } from '../smart/watched-values.tsx';
import { Empty, Facts, Output } from '../ui/layout.tsx';
import { Loaded } from '../ui/loaded.tsx';

const REFRESH_MS = 5000;

function AroundTheJob({ job: { id, state, policy }, smart }: { job: Job; smart: Smart }) {
  const open = isOpen(state);
  const detail = useResource<JobDetail>(`burnin/${id}`, { refreshMs: open && REFRESH_MS });
  return (
    <Loaded resource={detail}>
      {({ smart_before, smart_after }) => (
        <WatchedValues
          before={smart_before}
          readings={{ ...(!open && smart_after && { After: smart_after }), Now: smart.report }}
          policy={policy}
          standing={smart}
        />
      )}
    </Loaded>
  );
}

function Reading({ drive, reload }: { drive: DriveDetail; reload: () => void }) {
  const { smart, job, temperature_warn_c, temperature_crit_c } = drive;
  if (!smart)
    return <Empty title="SMART has not been read">A sleeping drive is left asleep until a test wakes it.</Empty>;
  const { report, output, read_at } = smart;
  return (
    <>
      <StandingFindings drive={drive} onChanged={reload} />
      <Facts
        facts={[
          ['Firmware', report.firmware],
          ['Warm at', `${temperature_warn_c} °C`],
          ['Pauses at', `${temperature_crit_c} °C`],
          ['Last read', read_at && formatDateTime(read_at)],
          ['Long logs read', report.long_logs_at && formatDateTime(report.long_logs_at)],
        ]}
      />
      <div class="stack tight">
        <h3>Watched values{job && ', before and after the burn-in'}</h3>
        {job ? (
          <AroundTheJob job={job} smart={smart} />
        ) : (
          <WatchedValues readings={{ Now: report }} policy="used" standing={smart} />
        )}
      </div>
      <SelfTestLog report={report} />
      <Attributes report={report} />
      <details open>
        <summary>Raw output</summary>
        <Output label="Raw smartctl output">{output}</Output>
      </details>
    </>
  );
}

export function SmartTab({ drive }: { drive: Drive }) {
  const detail = useResource<DriveDetail>(drivePath(drive.id), { refreshMs: REFRESH_MS });
  return <Loaded resource={detail}>{(loaded) => <Reading drive={loaded} reload={detail.reload} />}</Loaded>;
}
