import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../../domain/format.ts';
import { Button } from '../ui/button.tsx';
import { TextField } from '../ui/field.tsx';
import './settings.css';

const MAX_KEY_BYTES = 64 * 1024;

interface Props {
  value: string;
  placeholder?: string;
  required?: boolean;
  error: string | undefined;
  onInput: (text: string) => void;
  /** More buttons. */
  children?: ComponentChildren;
}

export function KeyInput({ value, placeholder = 'Paste a private key', required, error, onInput, children }: Props) {
  const [fileError, setFileError] = useState<string>();
  function change(text: string) {
    setFileError(undefined);
    onInput(text);
  }
  function upload(input: HTMLInputElement) {
    const file = input.files?.[0];
    if (!file) return;
    if (file.size > MAX_KEY_BYTES)
      setFileError(`${file.name} is too large to be a key. Choose a file such as id_ed25519.`);
    else file.text().then(change, (thrown) => setFileError(messageOf(thrown)));
    input.value = '';
  }
  return (
    <div class="stack tight wide">
      <TextField
        label="Private key"
        name="ssh_key"
        mono
        rows={3}
        value={value}
        placeholder={placeholder}
        required={required}
        error={fileError ?? error}
        onInput={change}
      />
      <div class="cluster">
        <label class="button compact">
          Upload a key file
          <input type="file" class="visually-hidden" onChange={({ currentTarget }) => upload(currentTarget)} />
        </label>
        {children}
      </div>
    </div>
  );
}

export function PublicKey({ text, user }: { text: string; user: string }) {
  const [copied, setCopied] = useState(false);
  // Over plain HTTP there is no clipboard to write to, and the field is copied by hand.
  const copy =
    navigator.clipboard &&
    (() =>
      navigator.clipboard.writeText(text).then(
        () => setCopied(true),
        () => {},
      ));
  return (
    <div class="stack tight wide">
      <TextField
        label="Public key"
        hint={`Add this line to ~/.ssh/authorized_keys of ${user} on the host. On TrueNAS, paste it into that user's SSH key field.`}
        mono
        readOnly
        rows={2}
        value={text}
        onInput={() => {}}
      />
      {copy && (
        <div>
          <Button compact onClick={copy}>
            {copied ? 'Copied' : 'Copy'}
          </Button>
        </div>
      )}
    </div>
  );
}
