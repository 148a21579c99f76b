import type { ComponentChildren } from 'preact';
import { messageOf } from '../../domain/format.ts';
import { createCell, useCell } from '../lib/cell.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from './button.tsx';
import { Dialog } from './dialog.tsx';
import { ErrorNotice } from './status.tsx';

interface Prompt {
  title: string;
  body: ComponentChildren;
  dismiss: string;
  confirm?: { label: string; look: 'primary' | 'danger'; action: () => Promise<unknown> };
}

const current = createCell<Prompt | null>(null);
const close = () => current.set(null);

export const ask = (prompt: Prompt): void => current.set(prompt);

/** For an action with no form of its own in which to show that it failed. */
export const tellIfRefused = (title: string, attempt: Promise<unknown>): void =>
  void attempt.catch((error) => ask({ title, body: <p>{messageOf(error)}</p>, dismiss: 'OK' }));

function PromptDialog({ title, body, dismiss, confirm }: Prompt) {
  const confirmed = useAction(async () => confirm?.action().then(close));
  return (
    <Dialog title={title} onClose={close}>
      <div class="dialog-body stack">
        {body}
        <ErrorNotice error={confirmed.error} />
      </div>
      <div class="dialog-foot">
        <Button onClick={close}>{dismiss}</Button>
        {confirm && (
          <Button look={confirm.look} busy={confirmed.busy} onClick={confirmed.run}>
            {confirm.label}
          </Button>
        )}
      </div>
    </Dialog>
  );
}

export function Prompts() {
  const prompt = useCell(current);
  return prompt && <PromptDialog key={prompt.title} {...prompt} />;
}
