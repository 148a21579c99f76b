import type { ComponentChildren } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import type { Job } from '../../domain/job/job.ts';
import type { StartRequest } from '../../domain/job/start.ts';
import { fieldError, send } from '../lib/api.ts';
import { operatorName, rememberOperator } from '../lib/operator.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { closeForm } from '../ui/dialog.tsx';
import { submitting, TextField } from '../ui/field.tsx';
import { ErrorNotice, Notice } from '../ui/status.tsx';
import { confirmation, DriveList, EraseWarning, missingConsent, useConsent } from './erase-warning.tsx';
import './start.css';

interface Props {
  drives: Drive[];
  /** What is asked for besides the drives, the consent and the operator. Null while there is nothing to start. */
  options: Partial<StartRequest> | null;
  erases: boolean;
  /** Shown within the erase warning. */
  caution: ComponentChildren;
  expectation: ComponentChildren;
  verb: 'Start' | 'Continue';
  onStarted?: (jobs: Job[]) => void;
  /** What the job will do. */
  children: ComponentChildren;
}

/** The body of each dialog that starts a burn-in. It sends nothing until it has the consent that is needed. */
export function StartForm({ drives, options, erases, caution, expectation, verb, onStarted, children }: Props) {
  const [consent, changeConsent] = useConsent(drives);
  const [operator, setOperator] = useState(operatorName);
  const refusal = useRef<HTMLDivElement>(null);

  const confirmed = erases ? confirmation(drives, consent) : { confirm_serials: [], erase_existing_data: false };
  const ready = confirmed !== null && options !== null;

  const start = useAction(async () => {
    if (!ready) return;
    const request: Partial<StartRequest> = {
      ...options,
      ...confirmed,
      drive_ids: drives.map(({ id }) => id),
      operator,
    };
    const { jobs } = await send<{ jobs: Job[] }>('burnin/start', request);
    rememberOperator(operator);
    onStarted?.(jobs);
    closeForm();
  });
  useEffect(() => void refusal.current?.scrollIntoView({ block: 'nearest' }), [start.error]);

  return (
    <form onSubmit={submitting(start.run)}>
      <div class="dialog-body start-columns">
        <div class="stack">
          {children}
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
            <EraseWarning drives={drives} consent={consent} onChange={changeConsent}>
              {caution}
            </EraseWarning>
          ) : (
            <>
              <Notice tone="partial" title="Nothing is erased.">
                This test only reads. It can't show that every sector takes a write, so it is not a full burn-in.
              </Notice>
              <DriveList drives={drives} erases={false} />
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
        {expectation}
        {erases && !confirmed && <p class="missing-consent muted small">{missingConsent(drives, consent)}</p>}
        <Button onClick={closeForm}>Not now</Button>
        <Button submit look={erases ? 'danger' : 'primary'} disabled={!ready} busy={start.busy}>
          {erases ? `Erase and ${verb.toLowerCase()}` : verb}
        </Button>
      </div>
    </form>
  );
}
