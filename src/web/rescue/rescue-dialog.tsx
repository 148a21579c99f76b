import { useEffect, useRef } from 'preact/hooks';
import { formatBytes } from '../../domain/format.ts';
import { nameOf } from '../drives/standing.ts';
import { useNamedHost } from '../hosts/hosts.ts';
import { navigate } from '../lib/router.ts';
import { DriveList, EraseWarning } from '../start/erase-warning.tsx';
import { Button } from '../ui/button.tsx';
import { closeForm, Dialog, openForm } from '../ui/dialog.tsx';
import { submitting, TextField } from '../ui/field.tsx';
import { Icon } from '../ui/icon.tsx';
import { Notice } from '../ui/status.tsx';
import { RescueOptions } from './rescue-options.tsx';
import { TargetChoice } from './target-choice.tsx';
import { targetWords } from './target-warning.ts';
import { TargetsPast } from './targets-past.tsx';
import { type Request, useRescueForm } from './use-rescue-form.ts';
import './rescue-dialog.css';

export const planRescue = (request: Request): void => openForm(<RescueDialog {...request} />);

const Problem = ({ text }: { text: string | null | undefined }) =>
  text ? (
    <Notice tone="bad" role="alert">
      {text}
    </Notice>
  ) : null;

function RescueDialog(request: Request) {
  const form = useRescueForm(request, ({ id }) => navigate(`/jobs/${id}`));
  const { source, target, consent, errors, missing, start } = form;
  const { earlier } = request;
  const host = useNamedHost(source.host_id);
  const body = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const chosen = body.current?.querySelector('.rescue-target');
    if (form.choice && !earlier) chosen?.scrollIntoView({ block: 'nearest' });
  }, [form.choice]);
  useEffect(() => {
    if (start.error) body.current?.querySelector('[role="alert"], .field-error')?.scrollIntoView({ block: 'center' });
  }, [start.error]);

  const verb = earlier ? 'continue' : 'start';
  return (
    <Dialog
      kind="form"
      title={`${earlier ? 'Continue the rescue of' : 'Rescue'} ${nameOf(source)}`}
      note={
        earlier
          ? `It goes on as a new job, from the mapfile of job ${earlier.job.id}: ${formatBytes(earlier.job.rescued_bytes ?? 0)} is copied already.`
          : 'Copies all that can still be read from a failing drive, the good data first.'
      }
      onClose={closeForm}
    >
      <form onSubmit={submitting(start.run)}>
        <div ref={body} class="dialog-body rescue-form">
          <div class="stack">
            <section class="rescue-source" data-tone="partial" aria-label="What is only read">
              <h3 class="toned">
                <Icon name="eye" /> Source: this drive is only read
              </h3>
              <DriveList drives={[source]} />
              <Problem text={errors.source} />
            </section>
            {!earlier && <TargetChoice source={source} value={form.choice} onChange={form.choose} />}
          </div>
          <div class="stack">
            <div class="stack rescue-target">
              {target && (
                <EraseWarning
                  drives={[target]}
                  words={targetWords(source, consent.typedSerial, form.withMapfile)}
                  consent={consent}
                  onChange={form.changeConsent}
                >
                  {!form.withMapfile && <TargetsPast key={target.id} target={target} />}
                  <Problem text={errors.target} />
                </EraseWarning>
              )}
              {form.toImage && (
                <TextField
                  label="Path of the image"
                  hint={`A new file on ${host ?? 'the host'}, ending in .img, with room for ${formatBytes(source.size_bytes)}.`}
                  placeholder="/mnt/tank/rescue.img"
                  mono
                  value={form.imagePath}
                  error={errors.imagePath}
                  onInput={form.changeImagePath}
                />
              )}
              {!target && !form.toImage && (
                <p class="no-target muted">
                  {earlier ? `The target, ${form.choice}, is not connected.` : 'No target is chosen yet.'}
                </p>
              )}
            </div>
            {earlier?.hadDomain && !form.options.domain && (
              <Notice tone="warn" title={`Job ${earlier.job.id} had a domain.`}>
                Choose it again under Options, or the whole drive is copied.
              </Notice>
            )}
            <TextField
              label="Operator"
              placeholder="Your name, for the audit log"
              value={form.operator}
              onInput={form.setOperator}
            />
            <RescueOptions
              options={form.options}
              sourceBytes={source.size_bytes}
              continues={!!earlier}
              errors={errors}
              onChange={form.changeOptions}
            />
            <Problem text={errors.refusal} />
          </div>
        </div>
        <div class="dialog-foot">
          {!start.busy && missing && <p class="missing-consent muted small">{missing}</p>}
          <Button onClick={closeForm}>Not now</Button>
          <Button submit look={target ? 'danger' : 'primary'} disabled={!start.busy && !!missing} busy={start.busy}>
            {target ? `Overwrite the target and ${verb}` : 'Start'}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
