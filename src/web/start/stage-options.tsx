import type { Drive } from '../../domain/drive/drive.ts';
import { toStage } from '../../domain/job/named-plans.ts';
import { MODE_LABELS } from '../lib/labels.ts';
import { isPartialRead, rangeText } from '../lib/stage-labels.ts';
import { Choice, TextField } from '../ui/field.tsx';
import { type Draft, isSound, problemsOf, stageOf } from './draft.ts';
import { durationOf } from './durations.ts';

interface Props {
  draft: Draft;
  drives: Drive[];
  onChange: (change: Partial<Draft>) => void;
}

const MODES = [
  { value: 'thorough', text: 'badblocks writes and reads four patterns. The drive ends all zeros.' },
  { value: 'fast', text: 'fio writes once, reads it all back and lists slow reads.' },
] as const;

function Mode({ draft, drives, onChange }: Props) {
  const options = MODES.map((mode) => ({
    ...mode,
    label: MODE_LABELS[mode.value],
    aside: durationOf(drives, [{ stage: 'surface_validate', mode: mode.value }]),
  }));
  return <Choice legend="Scan mode" value={draft.mode} options={options} onChange={(mode) => onChange({ mode })} />;
}

function Range({ draft, drives, onChange }: Props) {
  const { from, to } = problemsOf(draft, drives);
  const stage = toStage(stageOf(draft));
  const size = Math.max(...drives.map(({ size_bytes }) => size_bytes));
  const partial = isSound(draft, drives) && isPartialRead(stage, size);
  return (
    <>
      <TextField
        label="From"
        placeholder="The start"
        value={draft.from}
        error={from}
        onInput={(from) => onChange({ from })}
      />
      <TextField label="To" placeholder="The end" value={draft.to} error={to} onInput={(to) => onChange({ to })} />
      <p class="muted small">{partial ? rangeText(stage, size) : 'For a part, give sizes such as 500 GB, or bytes.'}</p>
    </>
  );
}

const Minutes = ({ draft, drives, onChange }: Props) => (
  <TextField
    label="Minutes"
    inputMode="decimal"
    value={draft.minutes}
    error={problemsOf(draft, drives).minutes}
    onInput={(minutes) => onChange({ minutes })}
  />
);

const FIELDS: Partial<Record<Draft['stage_name'], typeof Mode>> = {
  surface_validate: Mode,
  surface_read: Range,
  seek_stress: Minutes,
};

// In any other field of the form, Enter starts the job. Here it would do so with a list that is half built.
const ignoreEnter = (event: KeyboardEvent) => event.key === 'Enter' && event.preventDefault();

export function StageOptions({ title, ...props }: Props & { title: string }) {
  const Fields = FIELDS[props.draft.stage_name];
  if (!Fields) return null;
  return (
    <fieldset class="stage-options" aria-label={`Options of ${title}`} onKeyDown={ignoreEnter}>
      <Fields {...props} />
    </fieldset>
  );
}
