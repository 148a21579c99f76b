import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import { counted, formatBytes } from '../../domain/format.ts';
import type { StartRequest } from '../../domain/job/start.ts';
import { forecast } from '../drives/forecast.ts';
import { isLocked, nameOf } from '../drives/standing.ts';
import { fieldError, send } from '../lib/api.ts';
import { createCell, useCell } from '../lib/cell.ts';
import { useLive, useNow } from '../lib/live.ts';
import { operatorName, rememberOperator } from '../lib/operator.ts';
import { formatNear, timeBetween } from '../lib/time.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { submitting, TextField } from '../ui/field.tsx';
import { ErrorNotice, Notice } from '../ui/status.tsx';
import { confirmation, DriveList, EraseWarning, missingConsent, NO_CONSENT } from './erase-warning.tsx';
import { chosenStages, DEFAULT_PLAN, type Plan, secondsFor } from './plan.ts';
import { PlanFields } from './plan-fields.tsx';
import './start.css';

interface Request {
  drives: Drive[];
  onStarted?: () => void;
}

const requested = createCell<Request | null>(null);
const close = () => requested.set(null);

export const planBurnIn = (drives: Drive[], onStarted?: () => void): void => requested.set({ drives, onStarted });

function Expectation({ drives, plan }: { drives: Drive[]; plan: Plan }) {
  const live = useLive();
  const now = useNow();
  const stages = chosenStages(plan);
  if (stages.length === 0) return <p class="expectation field-error">Choose at least one stage.</p>;
  const slots = live.status.max_parallel_burnins;
  const planned = drives.map((drive) => ({
    id: drive.id,
    milliseconds: secondsFor(drive, stages, plan.surface_mode) * 1000,
  }));
  const ends = forecast(live.drives, slots, now, planned);
  const end = Math.max(...drives.map(({ id }) => ends.get(id) ?? now));
  return (
    <p class="expectation figures">
      <strong>Takes about {timeBetween(now, end)}</strong>{' '}
      <span class="muted small">
        Until {formatNear(end, now)}
        {ends.size > slots && `, with the queue: ${slots} at a time`}
      </span>
    </p>
  );
}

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
  const live = useLive();
  const drives = asOpened.map((opened) => live.drives.find(({ id }) => id === opened.id) ?? opened);
  const canScan = !asOpened.some(isLocked);
  const [plan, setPlan] = useState({ ...DEFAULT_PLAN, chosen: { ...DEFAULT_PLAN.chosen, surface_validate: canScan } });
  const [consent, setConsent] = useState(NO_CONSENT);
  const [operator, setOperator] = useState(operatorName);
  const refusal = useRef<HTMLDivElement>(null);

  // The user agreed to erase what the dialog showed. If more turns up, that must be agreed to again.
  const contents = drives.map(({ availability, availability_reason }) => availability + availability_reason).join();
  useLayoutEffect(() => setConsent((given) => ({ ...given, eraseData: false })), [contents]);

  const erases = plan.chosen.surface_validate;
  const confirmed = erases ? confirmation(drives, consent) : { confirm_serials: [], erase_existing_data: false };
  const ready = confirmed !== null && chosenStages(plan).length > 0;

  const start = useAction(async () => {
    if (!ready) return;
    const request: StartRequest = {
      ...confirmed,
      drive_ids: drives.map(({ id }) => id),
      operator,
      run_short: plan.chosen.short_smart,
      run_long: plan.chosen.long_smart,
      run_surface: erases,
      stage_order: chosenStages(plan),
      surface_mode: plan.surface_mode,
      policy: plan.policy,
    };
    await send('burnin/start', request);
    rememberOperator(operator);
    onStarted?.();
    close();
  });
  useEffect(() => void refusal.current?.scrollIntoView({ block: 'nearest' }), [start.error]);

  const subject = drives.length > 1 ? counted(drives.length, 'drive') : drives.map(nameOf);
  return (
    <Dialog kind="form" title={`Burn in ${subject}`} onClose={close}>
      <form onSubmit={submitting(start.run)}>
        <div class="dialog-body start-columns">
          <div class="stack">
            <PlanFields
              drives={drives}
              plan={plan}
              canScan={canScan}
              onChange={(change) => setPlan({ ...plan, ...change })}
            />
            <TextField
              label="Operator"
              placeholder="Your name, for the report"
              value={operator}
              error={fieldError(start.error, 'operator')}
              onInput={setOperator}
            />
          </div>
          <div class="stack">
            {erases ? (
              <EraseWarning
                drives={drives}
                consent={consent}
                onChange={(change) => setConsent({ ...consent, ...change })}
              >
                <SsdWarning drives={drives} plan={plan} />
              </EraseWarning>
            ) : (
              <>
                <Notice tone="neutral" title="Nothing is erased.">
                  Self-tests only read. They can't show that every sector takes a write.
                </Notice>
                <DriveList drives={drives} />
              </>
            )}
            {start.error && (
              <div ref={refusal}>
                <ErrorNotice error={start.error} />
              </div>
            )}
          </div>
        </div>
        <div class="dialog-foot">
          <Expectation drives={drives} plan={plan} />
          {erases && !confirmed && <p class="missing-consent muted small">{missingConsent(drives, consent)}</p>}
          <Button onClick={close}>Not now</Button>
          <Button submit look={erases ? 'danger' : 'primary'} disabled={!ready} busy={start.busy}>
            {erases ? 'Erase and start' : 'Start'}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}

export function PlannedBurnIn() {
  const request = useCell(requested);
  useEffect(() => close, []);
  return request && <StartDialog {...request} />;
}
