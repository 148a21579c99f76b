import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { SettingsReply } from '../../api/schemas/settings.ts';
import { useIsAdmin } from '../lib/live.ts';
import { useResource } from '../lib/use-resource.ts';
import { Page } from '../ui/layout.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Notice } from '../ui/status.tsx';
import { About } from './about.tsx';
import { EDITABLE, FIELDS, type Group } from './fields.ts';
import { savedValue } from './setting-field.tsx';
import { SettingsForm, type Test } from './settings-form.tsx';
import './settings.css';

const GROUPS: { group: Group; title: string; note: string; test?: Test }[] = [
  {
    group: 'host',
    title: 'Host',
    note: 'The machine that holds the drives. The test tries what you have typed, and saves nothing.',
    test: { path: 'settings/test-ssh', label: 'Test connection', success: 'The host is ready.' },
  },
  { group: 'burn-in', title: 'Burn-in', note: 'A change applies at once, with no restart.' },
  {
    group: 'email',
    title: 'Email',
    note: 'Alerts and a daily report. Email turns itself on when you first save a mail server.',
    test: { path: 'settings/test-smtp', label: 'Send a test email', success: 'The test email was sent.' },
  },
  {
    group: 'webhook',
    title: 'Webhook',
    note: 'Gets every verdict and alert. The URL is kept secret.',
    test: { path: 'settings/test-webhook', label: 'Send a test alert', success: 'The webhook took the test alert.' },
  },
];

function Section({ title, note, children }: { title: string; note?: string; children: ComponentChildren }) {
  return (
    <section class="card settings-section" aria-label={title}>
      <div>
        <h2>{title}</h2>
        <p class="muted">{note}</p>
      </div>
      <div class="stack">{children}</div>
    </section>
  );
}

function ReadOnly({ names, settings }: { names: string[]; settings: SettingsReply }) {
  function textOf(name: string) {
    const value = savedValue(settings, name);
    const text = `${name}_set` in settings ? value && 'set, and hidden' : [value].flat().join(', ');
    return text ? String(text) : <span class="muted">not set</span>;
  }
  return (
    <dl class="read-only mono">
      {names.map((name) => (
        <div key={name}>
          <dt class="muted">{name.toUpperCase()}</dt>
          <dd>{textOf(name)}</dd>
        </div>
      ))}
    </dl>
  );
}

function Sections({ loaded, reload }: { loaded: SettingsReply; reload: () => void }) {
  const admin = useIsAdmin();
  const [settings, setSettings] = useState(loaded);
  useLayoutEffect(() => setSettings(loaded), [loaded]);
  const { warnings, ssh_public_key, ...values } = settings;
  const fixed = Object.keys(values)
    .map((name) => name.replace(/_set$/, ''))
    .filter((name) => !(name in FIELDS));

  return (
    <>
      {GROUPS.map(({ group, title, note, test }) => {
        const names = EDITABLE.filter((name) => FIELDS[name].group === group);
        return (
          <Section key={group} title={title} note={admin ? note : undefined}>
            {admin ? (
              <SettingsForm
                names={names}
                settings={settings}
                test={test}
                onSaved={(saved) => (saved ? setSettings(saved) : reload())}
              />
            ) : (
              <ReadOnly names={names} settings={settings} />
            )}
            {group === 'burn-in' &&
              warnings.map((warning) => (
                <Notice key={warning} tone="warn" role="status">
                  {warning}
                </Notice>
              ))}
          </Section>
        );
      })}
      <Section title="Needs a restart" note="Set these in the environment or in .env.">
        <ReadOnly names={fixed} settings={settings} />
      </Section>
      <Section title="Version">
        <About />
      </Section>
    </>
  );
}

export function SettingsPage() {
  const settings = useResource<SettingsReply>('settings');
  return (
    <Page title="Settings" class="settings">
      <Loaded resource={settings}>{(loaded) => <Sections loaded={loaded} reload={settings.reload} />}</Loaded>
    </Page>
  );
}
