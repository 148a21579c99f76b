import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import type { TestStage } from '../../domain/job/job.ts';
import { stageWrites } from '../../domain/job/named-plans.ts';
import { MAX_PLAN_STAGES } from '../../domain/job/plan-limits.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import { numberedTitle } from '../lib/stage-labels.ts';
import { Button } from '../ui/button.tsx';
import { Icon } from '../ui/icon.tsx';
import { useDragOrder } from '../ui/use-drag-order.ts';
import { copyOf, type Draft, draftOf, isSound, stageOf } from './draft.ts';
import { durationOf } from './durations.ts';
import { StageOptions } from './stage-options.tsx';
import './plan-builder.css';

export const STAGE_NOTES: Record<TestStage, string> = {
  short_smart: "The drive's own quick check",
  conveyance_smart: 'For damage in transit, if the drive has it',
  long_smart: 'The drive reads its whole surface',
  surface_validate: 'Erases: overwrites and reads back every byte',
  surface_read: 'The host reads the drive, and writes nothing',
  seek_stress: 'Random reads, to work the actuator',
};

interface Props {
  drives: Drive[];
  drafts: Draft[];
  /** False if one of the drives may not be written to. */
  canWrite: boolean;
  onChange: (drafts: Draft[]) => void;
}

function AddStage({ canWrite, full, onAdd }: { canWrite: boolean; full: boolean; onAdd: (draft: Draft) => void }) {
  const offered = (Object.keys(STAGE_NOTES) as TestStage[]).filter(
    (stage_name) => canWrite || !stageWrites({ stage_name }),
  );
  return (
    <fieldset class="add-stage cluster" aria-label="Add a stage">
      {offered.map((stage) => (
        <Button
          key={stage}
          compact
          icon="plus"
          label={`Add ${STAGE_TITLES[stage]}`}
          busy={full}
          onClick={() => onAdd(draftOf({ stage }))}
        >
          {STAGE_TITLES[stage]}
        </Button>
      ))}
      {full && <p class="muted small">A plan has at most {MAX_PLAN_STAGES} stages.</p>}
    </fieldset>
  );
}

export function PlanBuilder({ drives, drafts, canWrite, onChange }: Props) {
  const [announcement, announce] = useState('');
  const { list, grab, itemProps } = useDragOrder('.dialog-body', move);
  const full = drafts.length >= MAX_PLAN_STAGES;

  // An element that is moved or removed loses the focus, and one that is pushed down can leave the view.
  const nextFocus = useRef<Element | null | undefined>(null);
  useLayoutEffect(() => {
    if (nextFocus.current instanceof HTMLElement) {
      nextFocus.current.focus();
      nextFocus.current.scrollIntoView({ block: 'nearest' });
    }
    nextFocus.current = null;
  }, [drafts]);

  function place(draft: Draft, at: number, verb: string): void {
    const others = drafts.filter((other) => other !== draft);
    onChange(others.toSpliced(at, 0, draft));
    announce(`${STAGE_TITLES[draft.stage_name]} ${verb} position ${at + 1} of ${others.length + 1}.`);
  }
  function move(from: number, to: number): void {
    const draft = drafts[from];
    if (list.current?.children[from]?.contains(document.activeElement)) nextFocus.current = document.activeElement;
    if (draft) place(draft, to, 'moved to');
  }
  function add(draft: Draft): void {
    nextFocus.current = document.activeElement;
    place(draft, drafts.length, 'added at');
  }
  function remove({ stage_name }: Draft, index: number): void {
    const item = list.current?.children[index];
    const neighbour = item?.nextElementSibling ?? item?.previousElementSibling;
    nextFocus.current = neighbour
      ? neighbour.querySelector('.stage-buttons > :last-child')
      : list.current?.parentElement?.querySelector('.add-stage button');
    onChange(drafts.toSpliced(index, 1));
    announce(`${STAGE_TITLES[stage_name]} removed. ${drafts.length - 1} left.`);
  }

  return (
    <div class="stack tight">
      <ol ref={list} class="plan-builder" aria-label="Stages, in order">
        {drafts.map((draft, index) => {
          const title = numberedTitle(drafts, index);
          const look = { look: 'quiet', compact: true } as const;
          return (
            <li key={draft.key} {...itemProps(index)}>
              <div class="stage-handle" onPointerDown={(event) => event.pointerType === 'mouse' && grab(index, event)}>
                <span class="grip" onPointerDown={(event) => grab(index, event)} title="Drag to reorder">
                  <Icon name="grip" />
                </span>
                <p>
                  <strong>{title}</strong>{' '}
                  <span class="muted small figures nowrap">
                    {isSound(draft, drives) && durationOf(drives, [stageOf(draft)])}
                  </span>{' '}
                  <span class="stage-note toned small" data-tone={stageWrites(draft) ? 'bad' : 'neutral'}>
                    {STAGE_NOTES[draft.stage_name]}
                  </span>
                </p>
              </div>
              <div class="stage-buttons">
                <Button
                  {...look}
                  icon="up"
                  label={`Move ${title} earlier`}
                  busy={index === 0}
                  onClick={() => move(index, index - 1)}
                />
                <Button
                  {...look}
                  icon="down"
                  label={`Move ${title} later`}
                  busy={index === drafts.length - 1}
                  onClick={() => move(index, index + 1)}
                />
                <Button
                  {...look}
                  icon="copy"
                  label={`Repeat ${title}`}
                  busy={full}
                  onClick={() => place(copyOf(draft), index + 1, 'repeated at')}
                />
                <Button {...look} icon="cross" label={`Remove ${title}`} onClick={() => remove(draft, index)} />
              </div>
              <StageOptions
                title={title}
                draft={draft}
                drives={drives}
                onChange={(change) => onChange(drafts.with(index, { ...draft, ...change }))}
              />
            </li>
          );
        })}
      </ol>
      <AddStage canWrite={canWrite} full={full} onAdd={add} />
      <p class="visually-hidden" role="status">
        {announcement}
      </p>
    </div>
  );
}
