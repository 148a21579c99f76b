import { useState } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import { counted, formatBytes } from '../../domain/format.ts';
import type { Policy } from '../../domain/job/job.ts';
import { listOf, planWrites, stageWrites, toStage } from '../../domain/job/named-plans.ts';
import type { Plan, PlanStage } from '../../domain/job/plan.ts';
import { MAX_DRIVES_PER_START } from '../../domain/job/plan-limits.ts';
import { isLocked, nameOf } from '../drives/standing.ts';
import { useCurrent } from '../lib/live.ts';
import { passesOf } from '../lib/stage-labels.ts';
import { PolicyChoice } from '../smart/policy-choice.tsx';
import { closeForm, Dialog, openForm } from '../ui/dialog.tsx';
import { Notice } from '../ui/status.tsx';
import { draftOf, isSound, stageOf } from './draft.ts';
import { secondsFor } from './durations.ts';
import { Expectation } from './expectation.tsx';
import { type PlanChoice, PlanFields } from './plan-fields.tsx';
import { StartForm } from './start-form.tsx';

interface Request {
  drives: Drive[];
  /** A list to begin with, in place of a named plan. */
  stages?: PlanStage[];
  onStarted?: () => void;
}

export const planBurnIn = (drives: Drive[], onStarted?: () => void): void =>
  openForm(<StartDialog drives={drives} onStarted={onStarted} />);

export const planSelfTests = (drive: Drive): void =>
  openForm(<StartDialog drives={[drive]} stages={[{ stage: 'short_smart' }, { stage: 'long_smart' }]} />);

function SsdWarning({ drives, plan }: { drives: Drive[]; plan: Plan }) {
  const ssds = drives.filter(({ solid_state }) => solid_state);
  const scans = listOf(plan).map(toStage).filter(stageWrites);
  const passes = scans.reduce((sum, scan) => sum + passesOf(scan), 0);
  if (ssds.length === 0 || passes < 2) return null;
  const written = formatBytes(passes * ssds.reduce((sum, { size_bytes }) => sum + size_bytes, 0));
  const title =
    scans.length === 1
      ? 'A thorough scan writes an SSD in full four times.'
      : `These scans write an SSD in full ${passes} times.`;
  return (
    <Notice tone="warn" title={title}>
      That is {written} of wear on {ssds.map(nameOf).join(', ')}. The Express plan writes once.
    </Notice>
  );
}

/** Why it can't be started yet. */
function faultOf(choice: PlanChoice, drives: Drive[]): string | null {
  if (drives.length > MAX_DRIVES_PER_START)
    return `One start takes up to ${MAX_DRIVES_PER_START} drives. Select fewer.`;
  if (!choice.building) return null;
  if (choice.drafts.length === 0) return 'Add at least one stage.';
  const unsound = choice.drafts.findIndex((draft) => !isSound(draft, drives));
  return unsound < 0 ? null : `Correct the options of stage ${unsound + 1}.`;
}

function StartDialog({ drives: asOpened, stages, onStarted }: Request) {
  const drives = useCurrent(asOpened);
  const canWrite = !asOpened.some(isLocked);
  const [choice, setChoice] = useState((): PlanChoice => {
    const name = canWrite ? 'standard' : 'read_only';
    return stages ? { name, building: true, drafts: stages.map(draftOf) } : { name, building: false };
  });
  const [policy, setPolicy] = useState<Policy>(
    asOpened.some(({ availability }) => availability === 'in_use') ? 'used' : 'new',
  );
  const plan = choice.building ? choice.drafts.map(stageOf) : choice.name;
  const erases = planWrites(plan);
  const fault = faultOf(choice, drives);
  const expectation = fault ? (
    <p class="expectation field-error">{fault}</p>
  ) : (
    <Expectation drives={drives} secondsOf={(drive) => secondsFor(drive, plan)} />
  );

  const subject = drives.length > 1 ? counted(drives.length, 'drive') : drives.map(nameOf);
  return (
    <Dialog kind="form" title={`${erases ? 'Burn in' : 'Read-only test of'} ${subject}`} onClose={closeForm}>
      <StartForm
        drives={drives}
        options={fault ? null : { plan, policy }}
        erases={erases}
        caution={<SsdWarning drives={drives} plan={plan} />}
        expectation={expectation}
        verb="Start"
        onStarted={onStarted}
      >
        <PlanFields drives={drives} choice={choice} canWrite={canWrite} onChange={setChoice} />
        <PolicyChoice value={policy} onChange={setPolicy} />
      </StartForm>
    </Dialog>
  );
}
