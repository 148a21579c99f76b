import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import type { TestStage } from '../../domain/job/job.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import { MODE_LABELS } from '../lib/labels.ts';
import { PolicyChoice } from '../smart/policy-choice.tsx';
import { Button } from '../ui/button.tsx';
import { Checkbox, Choice } from '../ui/field.tsx';
import { durationOf, type Plan } from './plan.ts';

const STAGE_NOTES: Record<TestStage, string> = {
  short_smart: "The drive's own quick check",
  long_smart: 'The drive reads its whole surface',
  surface_validate: 'Overwrites and reads back every byte',
};

interface Props {
  drives: Drive[];
  plan: Plan;
  /** False for a drive that may never be written to. */
  canScan: boolean;
  onChange: (change: Partial<Plan>) => void;
}

function StagePicker({ drives, plan: { order, chosen, surface_mode }, canScan, onChange }: Props) {
  // An element that is moved loses the focus.
  const focused = useRef<Element | null>(null);
  useLayoutEffect(() => {
    if (focused.current instanceof HTMLElement) focused.current.focus();
  }, [order]);
  function move(stage: TestStage, to: number) {
    focused.current = document.activeElement;
    onChange({ order: order.filter((other) => other !== stage).toSpliced(to, 0, stage) });
  }

  return (
    <fieldset>
      <legend>Stages, in order</legend>
      <ol class="stage-picker">
        {order.map((stage, index) => (
          <li key={stage}>
            <Checkbox
              checked={chosen[stage]}
              disabled={stage === 'surface_validate' && !canScan}
              onChange={(checked) => onChange({ chosen: { ...chosen, [stage]: checked } })}
            >
              <strong>{STAGE_TITLES[stage]}</strong> <span class="muted small">{STAGE_NOTES[stage]}</span>
            </Checkbox>
            <span class="muted small figures nowrap">{durationOf(drives, [stage], surface_mode)}</span>
            <Button
              look="quiet"
              compact
              icon="up"
              label={`Move ${STAGE_TITLES[stage]} earlier`}
              busy={index === 0}
              onClick={() => move(stage, index - 1)}
            />
            <Button
              look="quiet"
              compact
              icon="down"
              label={`Move ${STAGE_TITLES[stage]} later`}
              busy={index === order.length - 1}
              onClick={() => move(stage, index + 1)}
            />
          </li>
        ))}
      </ol>
    </fieldset>
  );
}

export function PlanFields(props: Props) {
  const { drives, plan, onChange } = props;
  const modes = [
    { value: 'thorough', text: 'badblocks writes and reads four patterns. The drive ends all zeros.' },
    { value: 'fast', text: 'fio writes once, reads it all back and lists slow reads.' },
  ] as const;
  return (
    <>
      <StagePicker {...props} />
      {plan.chosen.surface_validate && (
        <Choice
          legend="Scan mode"
          value={plan.surface_mode}
          onChange={(surface_mode) => onChange({ surface_mode })}
          options={modes.map((mode) => ({
            ...mode,
            label: MODE_LABELS[mode.value],
            aside: durationOf(drives, ['surface_validate'], mode.value),
          }))}
        />
      )}
      <PolicyChoice value={plan.policy} onChange={(policy) => onChange({ policy })} />
    </>
  );
}
