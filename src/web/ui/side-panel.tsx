import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { createCell, useCell } from '../lib/cell.ts';
import { DialogFrame, type FrameProps } from './dialog.tsx';
import './side-panel.css';

const room = matchMedia('(min-width: 960px)');
const hasRoom = createCell(room.matches);
room.addEventListener('change', () => hasRoom.set(room.matches));

/** A field of the page and a modal dialog each have their own use for the key. */
const isOurEscape = ({ key, defaultPrevented, target }: KeyboardEvent) =>
  key === 'Escape' &&
  !defaultPrevented &&
  !document.querySelector('dialog:modal') &&
  !(target instanceof HTMLInputElement && target.type !== 'checkbox');

/**
 * Docked beside the page, which stays usable. On a narrow screen it covers the page, and so is modal.
 * It takes the focus for each new `subject`, and gives it back to whatever chose the last one.
 */
export function SidePanel({ subject, ...frame }: FrameProps & { subject: string }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const opener = useRef<Element>(null);
  const titleId = useId();
  const docked = useCell(hasRoom);
  const { onClose } = frame;

  useLayoutEffect(() => {
    if (!dialog.current?.contains(document.activeElement)) opener.current = document.activeElement;
    dialog.current?.querySelector('button')?.focus();
  }, [subject]);

  useLayoutEffect(() => {
    const element = dialog.current;
    const focused = element?.open && document.activeElement;
    element?.close();
    if (docked) element?.show();
    else element?.showModal();
    // The dialog that was shown last is on top, and one that was above the panel must stay so.
    for (const above of document.querySelectorAll<HTMLDialogElement>('dialog:modal:not(.side-panel)')) {
      above.close();
      above.showModal();
    }
    // Turning a tablet must not take the focus from what is being typed.
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  }, [docked]);

  useLayoutEffect(() => {
    const element = dialog.current;
    const closeOnEscape = (event: KeyboardEvent) => isOurEscape(event) && onClose();
    document.addEventListener('keydown', closeOnEscape);
    return () => {
      document.removeEventListener('keydown', closeOnEscape);
      element?.close();
      if (opener.current instanceof HTMLElement) opener.current.focus({ preventScroll: true });
    };
  }, []);

  return (
    <dialog
      ref={dialog}
      class={docked ? 'dialog side-panel docked' : 'dialog side-panel'}
      aria-labelledby={titleId}
      // Being docked, undocked or taken off the page closes it too, and that is not the user's doing.
      onClose={({ currentTarget }) => currentTarget.isConnected && !currentTarget.open && onClose()}
      onMouseDown={({ target, currentTarget }) => !docked && target === currentTarget && onClose()}
    >
      <DialogFrame titleId={titleId} {...frame} />
    </dialog>
  );
}
