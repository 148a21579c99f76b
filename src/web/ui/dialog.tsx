import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { Button } from './button.tsx';
import './dialog.css';

interface Props {
  title: ComponentChildren;
  note?: ComponentChildren;
  kind?: 'prompt' | 'form' | 'drawer';
  onClose: () => void;
  children: ComponentChildren;
}

/** Modal for as long as it is rendered. The focus goes back to where it was. */
export function Dialog({ title, note, kind = 'prompt', onClose, children }: Props) {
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
      // Being taken off the page closes it too, and that is not the user's doing.
      onClose={({ currentTarget }) => currentTarget.isConnected && onClose()}
      // A form must not be lost to a stray click on the backdrop.
      onMouseDown={({ target, currentTarget }) => kind === 'drawer' && target === currentTarget && onClose()}
    >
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
    </dialog>
  );
}
