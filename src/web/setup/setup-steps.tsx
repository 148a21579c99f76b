import type { SettingsRequest } from '../../api/schemas/settings.ts';
import { DEFAULT_HOST, HOST_ID_PATTERN, HOST_ID_RULE } from '../../domain/drive/host.ts';
import type { HostCheck } from '../../domain/drive/host-status.ts';
import type { Host } from '../hosts/hosts.ts';
import { fieldError } from '../lib/api.ts';
import { FIELDS } from '../settings/fields.ts';
import { HostChecks } from '../settings/host-checks.tsx';
import { KeyInput, PublicKey } from '../settings/key-input.tsx';
import { Choice, TextField } from '../ui/field.tsx';
import { ErrorNotice, Notice } from '../ui/status.tsx';

type TextName = 'ssh_host' | 'ssh_port' | 'ssh_user' | 'ssh_key' | 'ssh_key_passphrase' | 'ssh_password';
export type Answers = Record<TextName | 'id', string> & { method: 'generate' | 'key' | 'password' };

const needsPassword = ({ method, ssh_user }: Answers) => method === 'password' || ssh_user.trim() !== 'root';

/** Only what the chosen way of logging in uses. A generated key is already saved. */
export function requestOf(answers: Answers): SettingsRequest {
  const { ssh_host, ssh_port, ssh_user, method, ssh_key, ssh_key_passphrase, ssh_password } = answers;
  return {
    ssh_host,
    ssh_port,
    ssh_user,
    ...(method === 'key' && { ssh_key, ssh_key_passphrase }),
    ...(needsPassword(answers) && ssh_password !== '' && { ssh_password }),
  };
}

/** What the app would say of a new host's name, two steps later. */
export function faultOfId(id: string, hosts: Host[]): string | undefined {
  if (!HOST_ID_PATTERN.test(id)) return `Use ${HOST_ID_RULE}.`;
  const taken = [DEFAULT_HOST, ...hosts.map((host) => host.id)].some(
    (other) => other.toLowerCase() === id.toLowerCase(),
  );
  return taken ? 'That name is taken.' : undefined;
}

interface StepProps {
  adding: boolean;
  answers: Answers;
  error: Error | undefined;
  onChange: (change: Partial<Answers>) => void;
}

const fieldOf = ({ answers, error, onChange }: StepProps, name: TextName) => ({
  name,
  label: FIELDS[name].label,
  hint: FIELDS[name].hint,
  value: answers[name],
  error: fieldError(error, name),
  onInput: (value: string) => onChange({ [name]: value }),
});

export function HostStep({ idFault, ...props }: StepProps & { idFault: string | undefined }) {
  return (
    <div class="fields">
      {props.adding && (
        <TextField
          name="id"
          label="Name"
          hint="What pages and alerts call it. It can't be changed later."
          placeholder="bench"
          wide
          required
          maxLength={32}
          value={props.answers.id}
          error={props.answers.id === '' ? undefined : idFault}
          onInput={(id) => props.onChange({ id })}
        />
      )}
      <TextField {...fieldOf(props, 'ssh_host')} wide required placeholder="truenas.local" />
      <TextField {...fieldOf(props, 'ssh_user')} required />
      <TextField {...fieldOf(props, 'ssh_port')} required inputMode="decimal" />
    </div>
  );
}

export function LoginStep({ publicKey, ...props }: StepProps & { publicKey: string | null }) {
  const { method, ssh_user } = props.answers;
  const password = fieldOf(props, 'ssh_password');
  return (
    <>
      <Choice
        legend={`How should the app log in as ${ssh_user}?`}
        value={method}
        onChange={(chosen) => props.onChange({ method: chosen })}
        options={[
          props.adding
            ? { value: 'generate', label: "The app's key", text: 'One key for all its hosts' }
            : { value: 'generate', label: 'A new key', text: 'Made here, for this app alone' },
          { value: 'key', label: 'My own key', text: props.adding ? 'For this host alone' : 'Paste or upload it' },
          { value: 'password', label: 'A password', text: 'If the host allows it' },
        ]}
      />
      {method === 'generate' && publicKey && <PublicKey text={publicKey} user={ssh_user} />}
      {method === 'key' && (
        <>
          <KeyInput {...fieldOf(props, 'ssh_key')} required />
          <TextField {...fieldOf(props, 'ssh_key_passphrase')} secret hint="If the key has one" />
        </>
      )}
      {method === 'password' && <TextField {...password} secret required />}
      {method !== 'password' && needsPassword(props.answers) && (
        <TextField {...password} secret label="Password for sudo" hint="Leave it empty if sudo asks for none" />
      )}
    </>
  );
}

export function CheckStep({ host, check, error }: { host: string; check?: HostCheck; error?: Error }) {
  if (error) return <ErrorNotice error={error} />;
  if (!check) {
    return (
      <p class="muted" role="status">
        Connecting to {host}…
      </p>
    );
  }
  const isAskedBelow = (text: string) => !!check.host_key && text.includes(check.host_key);
  return (
    <>
      {' '}
      <Notice
        tone={check.ok ? 'good' : 'bad'}
        role="status"
        title={check.ok ? `${host} is ready.` : `${host} is not ready.`}
      >
        {check.checks.length === 0 && check.error}
      </Notice>
      <HostChecks checks={check.checks.filter(({ state, text }) => state !== 'ok' || !isAskedBelow(text))} />
      {check.host_key && (
        <div class="stack tight">
          <h2>Is this your host's fingerprint?</h2>
          <p class="output">{check.host_key}</p>
          <p class="muted small">
            <code>ssh-keygen -lf /etc/ssh/ssh_host_ed25519_key.pub</code> shows it on the host. From now on, a machine
            with another key is refused.
          </p>
        </div>
      )}
    </>
  );
}
