import { useEffect, useRef, useState } from 'preact/hooks';
import type { SettingsReply } from '../../api/schemas/settings.ts';
import type { HostCheck } from '../../domain/drive/host-status.ts';
import { fieldError, send } from '../lib/api.ts';
import { useLive } from '../lib/live.ts';
import { act } from '../lib/operator.ts';
import { useAction } from '../lib/use-action.ts';
import { useResource } from '../lib/use-resource.ts';
import { Button } from '../ui/button.tsx';
import { submitting } from '../ui/field.tsx';
import { Link } from '../ui/link.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { ErrorNotice } from '../ui/status.tsx';
import { type Answers, CheckStep, faultOfId, HostStep, LoginStep, requestOf } from './setup-steps.tsx';
import './setup.css';

const STEPS = ['Host', 'Login', 'Test'] as const;
type Step = (typeof STEPS)[number];

interface Props {
  /** A further host, with a name and a login of its own. The first is saved in the app's settings. */
  adding?: boolean;
  onSaved: () => void;
}

function Steps({ adding = false, onSaved, settings, reload }: Props & { settings: SettingsReply; reload: () => void }) {
  const form = useRef<HTMLFormElement>(null);
  const [step, setStep] = useState<Step>('Host');
  const [answers, setAnswers] = useState<Answers>({
    id: '',
    ssh_host: '',
    ssh_port: adding ? '22' : String(settings.ssh_port),
    ssh_user: adding ? 'root' : settings.ssh_user,
    method: 'generate',
    ssh_key: '',
    ssh_key_passphrase: '',
    ssh_password: '',
  });
  const id = answers.id.trim();
  const request = { ...requestOf(answers), ...(adding && { id }) };
  const test = useAction(() => send<HostCheck>(adding ? 'hosts/test' : 'settings/test-ssh', request));
  const save = useAction((ssh_host_key: string) =>
    act(adding ? 'hosts' : 'settings', { ...request, ssh_host_key }).then(onSaved),
  );
  const generate = useAction(() => act('settings/generate-key').then(reload));
  const lacksKey = answers.method === 'generate' && !settings.ssh_public_key;
  const error = save.error ?? test.error;

  // A refused field is put right on the step that asked for it.
  useEffect(() => {
    const refused = (names: string[]) => names.some((name) => fieldError(error, name));
    if (refused(['ssh_host', 'ssh_port', 'ssh_user'])) setStep('Host');
    else if (refused(['ssh_key', 'ssh_key_passphrase', 'ssh_password'])) setStep('Login');
  }, [error]);
  useEffect(() => {
    const first = (selector: string) => form.current?.querySelector<HTMLElement>(selector);
    (first('[aria-invalid="true"]') ?? first('input:not([type="radio"]:not(:checked))') ?? form.current)?.focus();
  }, [step]);

  const { hosts } = useLive().status;
  const idFault = adding ? faultOfId(id, hosts) : undefined;
  const hostKey = test.result?.host_key;
  const trusted = step === 'Test' && test.result?.ok && hostKey;
  function next() {
    if (step === 'Host') return idFault ? form.current?.querySelector('input')?.focus() : setStep('Login');
    if (lacksKey) return generate.run();
    setStep('Test');
    save.clear();
    return trusted ? save.run(trusted) : test.run();
  }
  const fields = {
    adding,
    answers,
    error,
    onChange: (change: Partial<Answers>) => setAnswers({ ...answers, ...change }),
  };
  const forward = {
    Host: 'Next',
    Login: lacksKey ? 'Generate a key' : 'Test connection',
    Test: trusted ? 'Trust this host and finish' : 'Test again',
  };

  return (
    <form ref={form} class="card" aria-label={step} tabIndex={-1} onSubmit={submitting(next)}>
      <ol class="setup-steps">
        {STEPS.map((name) => (
          <li key={name} aria-current={name === step ? 'step' : undefined}>
            {name}
          </li>
        ))}
      </ol>
      {step === 'Host' && <HostStep {...fields} idFault={idFault} />}
      {step === 'Login' && <LoginStep {...fields} publicKey={settings.ssh_public_key} />}
      {step === 'Login' && lacksKey && <ErrorNotice error={generate.error} />}
      {step === 'Test' && <CheckStep host={answers.ssh_host} check={test.result} error={test.error} />}
      {step === 'Test' && <ErrorNotice error={save.error} />}
      <div class="cluster setup-buttons">
        {adding && step === 'Host' && (
          <Link class="button" href="/settings">
            Cancel
          </Link>
        )}
        {step !== 'Host' && <Button onClick={() => setStep(step === 'Test' ? 'Login' : 'Host')}>Back</Button>}
        {step === 'Test' && !trusted && hostKey && (
          <Button look="quiet" busy={save.busy} onClick={() => save.run(hostKey)}>
            Save anyway
          </Button>
        )}
        <Button key="next" submit look="primary" busy={step !== 'Host' && (generate.busy || test.busy || save.busy)}>
          {save.busy ? 'Saving…' : forward[step]}
        </Button>
      </div>
    </form>
  );
}

/** From a host's address to its trusted fingerprint. */
export function Guide(props: Props) {
  const settings = useResource<SettingsReply>('settings');
  return (
    <Loaded resource={settings}>{(loaded) => <Steps {...props} settings={loaded} reload={settings.reload} />}</Loaded>
  );
}
