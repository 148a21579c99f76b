import type { Drive } from '../../domain/drive/drive.ts';
import { listOf, NAMED_PLANS } from '../../domain/job/named-plans.ts';
import type { PlanName } from '../../domain/job/plan.ts';
import { Button } from '../ui/button.tsx';
import { Choice } from '../ui/field.tsx';
import { Badge } from '../ui/status.tsx';
import { type Draft, draftOf } from './draft.ts';
import { durationOf } from './durations.ts';
import { PlanBuilder } from './plan-builder.tsx';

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

export function PlanFields(props: Props) {
  const { drives, choice, canWrite, onChange } = props;
  const toggle = () =>
    onChange({ ...choice, building: !choice.building, drafts: choice.drafts ?? listOf(choice.name).map(draftOf) });
  return (
    <div class="plan-fields stack tight">
      <div class="cluster spread">
        <h3>{choice.building ? 'Your own plan' : 'Plan'}</h3>
        <Button compact onClick={toggle}>
          {choice.building ? 'Use a named plan' : 'Edit the stages'}
        </Button>
      </div>
      {choice.building ? (
        <PlanBuilder
          drives={drives}
          drafts={choice.drafts}
          canWrite={canWrite}
          onChange={(drafts) => onChange({ ...choice, drafts })}
        />
      ) : (
        <NamedPlans {...props} />
      )}
    </div>
  );
}
