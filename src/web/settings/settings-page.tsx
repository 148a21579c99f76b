import { Fragment } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { SettingsReply } from '../../api/schemas/settings.ts';
import { DEFAULT_HOST } from '../../domain/drive/host.ts';
import { send } from '../lib/api.ts';
import { useFromLive, useIsAdmin } from '../lib/live.ts';
import { useQuery } from '../lib/router.ts';
import { useResource } from '../lib/use-resource.ts';
import { SchedulesSection } from '../schedules/schedules-section.tsx';
import { AddHost, AddHostLink } from '../setup/add-host.tsx';
import { Page } from '../ui/layout.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Notice } from '../ui/status.tsx';
import { About } from './about.tsx';
import { EDITABLE, type FieldName, type Group, inGroup, KEY_NAMES } from './fields.ts';
import { HOST_NOTE, hostTest } from './host-form.tsx';
import { HostsSection } from './hosts-section.tsx';
import { ReadOnly, Section, Warnings } from './section.tsx';
import { SettingsForm, type Test } from './settings-form.tsx';

const GROUPS: { group: Group; title: string; note: string; test?: Test }[] = [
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

function Sections({ loaded, reload }: { loaded: SettingsReply; reload: () => void }) {
  const admin = useIsAdmin();
  // Then the app's settings are all that there is to say about hosts.
  const plain = useFromLive(({ status }) => status.hosts.every(({ id }) => id === DEFAULT_HOST));
  const [settings, setSettings] = useState(loaded);
  useLayoutEffect(() => setSettings(loaded), [loaded]);
  const { warnings, ssh_public_key, ...values } = settings;
  const fixed = Object.keys(values)
    .map((name) => name.replace(/_set$/, ''))
    .filter((name) => !EDITABLE.some((editable) => editable === name));

  const save = (changes: object) => send<SettingsReply>('settings', changes).then(setSettings);
  const form = (names: FieldName[], test?: Test) =>
    admin ? (
      <SettingsForm names={names} settings={settings} test={test} onSave={save} onChanged={reload} />
    ) : (
      <ReadOnly names={names} settings={settings} />
    );

  return (
    <>
      {plain ? (
        <Section title="Host" note={admin ? HOST_NOTE : undefined}>
          {form(inGroup('host'), hostTest('settings/test-ssh'))}
          <AddHostLink />
        </Section>
      ) : (
        <>
          <HostsSection appKey={ssh_public_key} onChanged={reload} />
          <Section title="The app's key" note="For every host that has no key of its own.">
            {form(KEY_NAMES)}
          </Section>
        </>
      )}
      {GROUPS.map(({ group, title, note, test }) => (
        <Fragment key={group}>
          <Section title={title} note={admin ? note : undefined}>
            {group === 'burn-in' && (
              <Notice tone="warn" title="A surface scan erases the whole drive.">
                What was on it can't be recovered. Self-tests and read-only tests erase nothing.
              </Notice>
            )}
            {form(
              inGroup(group).filter((name) => plain || name !== 'max_parallel_burnins'),
              test,
            )}
            {group === 'burn-in' && plain && <Warnings settings={settings} />}
          </Section>
          {group === 'burn-in' && <SchedulesSection />}
        </Fragment>
      ))}
      <Section title="Needs a restart" note="Set these in the environment or in .env.">
        <ReadOnly names={fixed} settings={settings} />
      </Section>
      <Section title="Version">
        <About />
      </Section>
    </>
  );
}

function AllSettings() {
  const settings = useResource<SettingsReply>('settings');
  return (
    <Page title="Settings" class="settings">
      <Loaded resource={settings}>{(loaded) => <Sections loaded={loaded} reload={settings.reload} />}</Loaded>
    </Page>
  );
}

export function SettingsPage() {
  const admin = useIsAdmin();
  return useQuery('add') === 'host' && admin ? <AddHost /> : <AllSettings />;
}
