import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { createCell, useCell } from '../lib/cell.ts';
import { Button } from './button.tsx';
import './dialog.css';

export interface FrameProps {
  title: ComponentChildren;
  note?: ComponentChildren;
  onClose: () => void;
  children: ComponentChildren;
}

export function DialogFrame({ titleId, title, note, onClose, children }: FrameProps & { titleId: string }) {
  return (
    <div class="dialog-frame">
      <div class="dialog-head">
        <div>
          <h2 id={titleId}>{title}</h2>
          {note && <p class="muted">{note}</p>}
        </div>
        <Button look="quiet" icon="cross" label="Close" onClick={onClose} />
      </div>
      {children}
    </div>
  );
}

/** Modal for as long as it is rendered. The focus goes back to where it was. */
export function Dialog({ kind = 'prompt', ...frame }: FrameProps & { kind?: 'prompt' | 'form' }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);

  return (
    <dialog
      ref={dialog}
      class={`dialog dialog-${kind}`}
      aria-labelledby={titleId}
      // Being raised or taken off the page closes it too, and that is not the user's doing.
      onClose={({ currentTarget }) => currentTarget.isConnected && !currentTarget.open && frame.onClose()}
    >
      <DialogFrame titleId={titleId} {...frame} />
    </dialog>
  );
}

const form = createCell<ComponentChildren>(null);

/** For a dialog that must outlast the row or the button that opened it. It closes when the page is left. */
export const openForm = (dialog: ComponentChildren): void => form.set(dialog);
export const closeForm = (): void => form.set(null);

export function OpenForm() {
  useLayoutEffect(() => closeForm, []);
  return useCell(form);
}
