import { useEffect, useRef, useState } from 'preact/hooks';
import type { SettingsReply } from '../../api/schemas/settings.ts';
import type { HostCheck } from '../../domain/drive/host-status.ts';
import { fieldError, send } from '../lib/api.ts';
import { useAction } from '../lib/use-action.ts';
import { useResource } from '../lib/use-resource.ts';
import { Button } from '../ui/button.tsx';
import { submitting } from '../ui/field.tsx';
import { Page } from '../ui/layout.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { ErrorNotice } from '../ui/status.tsx';
import { type Answers, CheckStep, HostStep, LoginStep, requestOf } from './setup-steps.tsx';
import './setup.css';

const STEPS = ['Host', 'Login', 'Test'] as const;
type Step = (typeof STEPS)[number];

function Guide({ settings, reload, onSaved }: { settings: SettingsReply; reload: () => void; onSaved: () => void }) {
  const form = useRef<HTMLFormElement>(null);
  const [step, setStep] = useState<Step>('Host');
  const [answers, setAnswers] = useState<Answers>({
    ssh_host: '',
    ssh_port: String(settings.ssh_port),
    ssh_user: settings.ssh_user,
    method: 'generate',
    ssh_key: '',
    ssh_key_passphrase: '',
    ssh_password: '',
  });
  const test = useAction(() => send<HostCheck>('settings/test-ssh', requestOf(answers)));
  const save = useAction((ssh_host_key: string) =>
    send('settings', { ...requestOf(answers), ssh_host_key }).then(onSaved),
  );

  // A refused field is put right on the step that asked for it.
  useEffect(() => {
    const refused = (names: string[]) => names.some((name) => fieldError(test.error, name));
    if (refused(['ssh_host', 'ssh_port', 'ssh_user'])) setStep('Host');
    else if (refused(['ssh_key', 'ssh_key_passphrase', 'ssh_password'])) setStep('Login');
  }, [test.error]);
  useEffect(() => {
    const first = (selector: string) => form.current?.querySelector<HTMLElement>(selector);
    (first('[aria-invalid="true"]') ?? first('input:not([type="radio"]:not(:checked))') ?? form.current)?.focus();
  }, [step]);

  const hostKey = test.result?.host_key;
  const trusted = step === 'Test' && test.result?.ok && hostKey;
  function next() {
    if (step === 'Host') return setStep('Login');
    setStep('Test');
    return trusted ? save.run(trusted) : test.run();
  }
  const fields = {
    answers,
    error: test.error,
    onChange: (change: Partial<Answers>) => setAnswers({ ...answers, ...change }),
  };
  const forward = {
    Host: 'Next',
    Login: 'Test connection',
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
      {step === 'Host' && <HostStep {...fields} />}
      {step === 'Login' && <LoginStep {...fields} publicKey={settings.ssh_public_key} onGenerated={reload} />}
      {step === 'Test' && <CheckStep host={answers.ssh_host} check={test.result} error={test.error} />}
      <ErrorNotice error={save.error} />
      <div class="cluster setup-buttons">
        {step !== 'Host' && <Button onClick={() => setStep(step === 'Test' ? 'Login' : 'Host')}>Back</Button>}
        {step === 'Test' && !trusted && hostKey && (
          <Button look="quiet" busy={save.busy} onClick={() => save.run(hostKey)}>
            Save anyway
          </Button>
        )}
        <Button key="next" submit look="primary" busy={step !== 'Host' && (test.busy || save.busy)}>
          {forward[step]}
        </Button>
      </div>
    </form>
  );
}

export function Setup({ onSaved }: { onSaved: () => void }) {
  const settings = useResource<SettingsReply>('settings');
  return (
    <Page
      class="setup"
      title="Connect your storage host"
      note="The tests run over SSH on your TrueNAS, Linux or FreeBSD machine. No drive is written to until you confirm its serial."
    >
      <Loaded resource={settings}>
        {(loaded) => <Guide settings={loaded} reload={settings.reload} onSaved={onSaved} />}
      </Loaded>
    </Page>
  );
}
