import { MAX_NOTES_LENGTH } from '../../api/schemas/constants.ts';
import type { Drive } from '../../domain/drive/drive.ts';
import type { Job } from '../../domain/job/job.ts';
import { isOpen } from '../../domain/job/states.ts';
import type { SurfaceMap } from '../../domain/scan/map.ts';
import { useDriveText } from '../drives/location.tsx';
import { canTest, continuable, isLocked, openJob } from '../drives/standing.ts';
import { useNamedHost } from '../hosts/hosts.ts';
import { JobLog } from '../job/job-log.tsx';
import { Stages } from '../job/stages.tsx';
import { BadBlocks } from '../job/surface-findings.tsx';
import { Verdict } from '../job/verdict.tsx';
import { availabilityText, testName } from '../lib/labels.ts';
import { useIsAdmin } from '../lib/live.ts';
import { useResource } from '../lib/use-resource.ts';
import { isFailing, mayNeedRescue } from '../rescue/candidates.ts';
import { DriveRescue } from '../rescue/drive-rescue.tsx';
import { RescueAdvice, RescueButton } from '../rescue/offer.tsx';
import { planSelfTests } from '../start/start-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { submitting, TextField } from '../ui/field.tsx';
import { Empty, Facts } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Notice } from '../ui/status.tsx';

function FoundBadBlocks({ job }: { job: Job }) {
  const surface = useResource<SurfaceMap>(`burnin/${job.id}/surface`, { refreshMs: isOpen(job.state) && 5000 });
  return <Loaded resource={surface}>{({ bad_blocks }) => <BadBlocks blocks={bad_blocks} />}</Loaded>;
}

function CurrentJob({ job, canContinue }: { job: Job; canContinue: boolean }) {
  return (
    <>
      <Verdict job={job} canContinue={canContinue} />
      <div class="stack tight">
        <div class="cluster spread">
          <h3>{testName(job)}</h3>
          <Link href={`/jobs/${job.id}`}>Plots and report</Link>
        </div>
        <Stages job={job} />
      </div>
      {job.bad_blocks > 0 && <FoundBadBlocks job={job} />}
      <JobLog job={job} />
    </>
  );
}

function Notes({ drive }: { drive: Drive }) {
  const { text, changed, edit, save } = useDriveText(drive, 'notes');
  return (
    <form class="stack tight" onSubmit={submitting(save.run)}>
      <TextField
        label="Notes"
        rows={2}
        maxLength={MAX_NOTES_LENGTH}
        value={text}
        error={save.error?.message}
        onInput={edit}
      />
      <div>
        <Button submit compact busy={save.busy || !changed}>
          Save notes
        </Button>
      </div>
    </form>
  );
}

function Availability({ drive, admin }: { drive: Drive; admin: boolean }) {
  if (!drive.present) return <Notice tone="neutral" title="This drive is not connected." />;
  if (openJob(drive) || drive.availability === 'free') return null;
  const locked = isLocked(drive);
  const selfTests = locked && admin && canTest(drive) && (
    <Button onClick={() => planSelfTests(drive)}>Self-tests only</Button>
  );
  return (
    <Notice tone={locked ? 'neutral' : 'warn'} title={locked ? 'Locked.' : 'Has data.'} action={selfTests}>
      {availabilityText(drive)}
    </Notice>
  );
}

export function BurnInTab({ drive }: { drive: Drive }) {
  const admin = useIsAdmin();
  const host = useNamedHost(drive.host_id);
  const job = drive.self_test_job ?? drive.job;
  return (
    <>
      <Availability drive={drive} admin={admin} />
      <DriveRescue drive={drive} />
      {isFailing(drive) && <RescueAdvice driveId={drive.id} />}
      {job ? (
        <CurrentJob key={job.id} job={job} canContinue={continuable(drive) !== null} />
      ) : (
        !drive.rescue_job && <Empty title="No burn-in to show" />
      )}
      <Facts
        facts={[
          ['Host', host],
          ['Also seen by', drive.also_on.join(', ')],
          ['Interface', (drive.transport ?? drive.kind).toUpperCase().replace('NVME', 'NVMe')],
          ['Sector size', `${drive.sector_bytes} bytes`],
          ['WWN', drive.wwn && <span class="mono">{drive.wwn}</span>],
          ['Pool', drive.pool],
          ['Enclosure slot', drive.enclosure_slot],
          ['Notes', !admin && drive.notes],
        ]}
      />
      {admin && <Notes drive={drive} />}
      {mayNeedRescue(drive) && <RescueButton drive={drive} />}
    </>
  );
}
