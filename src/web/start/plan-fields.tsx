import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import { listOf, NAMED_PLANS } from '../../domain/job/named-plans.ts';
import type { PlanName } from '../../domain/job/plan.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import { Button } from '../ui/button.tsx';
import { Choice } from '../ui/field.tsx';
import { Badge } from '../ui/status.tsx';
import { type Draft, draftOf } from './draft.ts';
import { durationOf } from './durations.ts';
import { PlanBuilder, STAGE_NOTES } from './plan-builder.tsx';

/** The list outlasts a look at the named plans, until another of them is chosen. */
export type PlanChoice = { name: PlanName } & (
  | { building: false; drafts?: Draft[] }
  | { building: true; drafts: Draft[] }
);

interface Props {
  drives: Drive[];
  choice: PlanChoice;
  /** False if one of the drives may not be written to. */
  canWrite: boolean;
  onChange: (choice: PlanChoice) => void;
}

function NamedPlans({ drives, choice, canWrite, onChange }: Props) {
  const options = NAMED_PLANS.filter(({ writes }) => canWrite || !writes).map(
    ({ name, title, description, writes }) => ({
      value: name,
      label: title,
      tag: writes ? <Badge tone="bad" label="Erases" /> : <Badge tone="partial" label="Keeps data" />,
      aside: durationOf(drives, name),
      text: description,
    }),
  );
  return (
    <Choice
      legend="Plan"
      value={choice.name}
      options={options}
      onChange={(name) => onChange({ name, building: false })}
    />
  );
}

function Tests({ drives, choice }: Props) {
  return (
    <ul class="stage-list" aria-label="Tests">
      {listOf(choice.name).map((stage, index) => (
        <li key={index}>
          <p>
            <strong>{STAGE_TITLES[stage.stage]}</strong>{' '}
            <span class="stage-note muted small">{STAGE_NOTES[stage.stage]}</span>
          </p>{' '}
          <span class="muted small figures nowrap">{durationOf(drives, [stage])}</span>
        </li>
      ))}
    </ul>
  );
}

/** The standard plan suits these. Data or an SSD's wear is a cause to look at the others. */
const isEmptyDisk = ({ availability, solid_state }: Drive) => availability === 'free' && !solid_state;

export function PlanFields(props: Props) {
  const { drives, choice, canWrite, onChange } = props;
  const [folded, setFolded] = useState(!choice.building && drives.every(isEmptyDisk));
  const toggle = () =>
    onChange({ ...choice, building: !choice.building, drafts: choice.drafts ?? listOf(choice.name).map(draftOf) });
  const section = (title: string, button: string, onClick: () => void, body: ComponentChildren) => (
    <div class="plan-fields stack tight">
      <div class="cluster spread">
        <h3>{title}</h3>
        <Button compact onClick={onClick}>
          {button}
        </Button>
      </div>
      {body}
    </div>
  );

  if (folded) return section('Tests', 'Choose other tests', () => setFolded(false), <Tests {...props} />);
  if (!choice.building) return section('Plan', 'Edit the stages', toggle, <NamedPlans {...props} />);
  return section(
    'Your own plan',
    'Use a named plan',
    toggle,
    <PlanBuilder
      drives={drives}
      drafts={choice.drafts}
      canWrite={canWrite}
      onChange={(drafts) => onChange({ ...choice, drafts })}
    />,
  );
}
