import { useEffect, useState } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import { counted, formatBytes } from '../../domain/format.ts';
import { isLocked, nameOf } from '../drives/standing.ts';
import { createCell, useCell } from '../lib/cell.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Notice } from '../ui/status.tsx';
import { Expectation } from './expectation.tsx';
import { chosenStages, DEFAULT_PLAN, type Plan, secondsFor } from './plan.ts';
import { PlanFields } from './plan-fields.tsx';
import { StartForm, useCurrent } from './start-form.tsx';

interface Request {
  drives: Drive[];
  onStarted?: () => void;
}

const requested = createCell<Request | null>(null);
const close = () => requested.set(null);

export const planBurnIn = (drives: Drive[], onStarted?: () => void): void => requested.set({ drives, onStarted });

function SsdWarning({ drives, plan }: { drives: Drive[]; plan: Plan }) {
  const ssds = drives.filter(({ solid_state }) => solid_state);
  if (ssds.length === 0 || plan.surface_mode !== 'thorough') return null;
  const written = formatBytes(4 * ssds.reduce((sum, { size_bytes }) => sum + size_bytes, 0));
  return (
    <Notice tone="warn" title="A thorough scan writes an SSD in full four times.">
      That is {written} of wear on {ssds.map(nameOf).join(', ')}. The fast mode writes once.
    </Notice>
  );
}

function StartDialog({ drives: asOpened, onStarted }: Request) {
  const drives = useCurrent(asOpened);
  const canScan = !asOpened.some(isLocked);
  const [plan, setPlan] = useState({ ...DEFAULT_PLAN, chosen: { ...DEFAULT_PLAN.chosen, surface_validate: canScan } });
  const stages = chosenStages(plan);
  const options = {
    run_short: plan.chosen.short_smart,
    run_long: plan.chosen.long_smart,
    run_surface: plan.chosen.surface_validate,
    stage_order: stages,
    surface_mode: plan.surface_mode,
    policy: plan.policy,
  };
  const expectation =
    stages.length > 0 ? (
      <Expectation drives={drives} secondsOf={(drive) => secondsFor(drive, stages, plan.surface_mode)} />
    ) : (
      <p class="expectation field-error">Choose at least one stage.</p>
    );

  const subject = drives.length > 1 ? counted(drives.length, 'drive') : drives.map(nameOf);
  return (
    <Dialog kind="form" title={`Burn in ${subject}`} onClose={close}>
      <StartForm
        drives={drives}
        options={stages.length > 0 ? options : null}
        erases={options.run_surface}
        caution={<SsdWarning drives={drives} plan={plan} />}
        expectation={expectation}
        verb="Start"
        onStarted={onStarted}
        onClose={close}
      >
        <PlanFields
          drives={drives}
          plan={plan}
          canScan={canScan}
          onChange={(change) => setPlan({ ...plan, ...change })}
        />
      </StartForm>
    </Dialog>
  );
}

export function PlannedBurnIn() {
  const request = useCell(requested);
  useEffect(() => close, []);
  return request && <StartDialog {...request} />;
}
