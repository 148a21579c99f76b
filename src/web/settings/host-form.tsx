import { useLayoutEffect, useState } from 'preact/hooks';
import type { HostReply } from '../../api/schemas/host.ts';
import { DEFAULT_HOST } from '../../domain/drive/host.ts';
import { hostPath } from '../hosts/hosts.ts';
import { send } from '../lib/api.ts';
import { useIsAdmin } from '../lib/live.ts';
import { type FieldName, inGroup, KEY_NAMES, TRUENAS } from './fields.ts';
import { ReadOnly, Warnings } from './section.tsx';
import { SettingsForm, type Test } from './settings-form.tsx';

export const HOST_NOTE = 'The machine that holds the drives. The test tries what you have typed, and saves nothing.';
export const hostTest = (path: string): Test => ({ path, label: 'Test connection', success: 'The host is ready.' });

function namesOf({ id }: HostReply): FieldName[] {
  const names: FieldName[] = [...inGroup('host'), 'max_parallel_burnins'];
  // The key of `default` is the app's, which has its own section.
  return id === DEFAULT_HOST ? names.filter((name) => !KEY_NAMES.includes(name)) : [...names, ...TRUENAS];
}

export function HostForm({ host: loaded, onChanged }: { host: HostReply; onChanged: () => void }) {
  const admin = useIsAdmin();
  const [host, setHost] = useState(loaded);
  useLayoutEffect(() => setHost(loaded), [loaded]);
  const path = hostPath(host.id);
  const save = (changes: object) => send<HostReply>(path, changes, 'PATCH').then(setHost).then(onChanged);
  return (
    <>
      {admin ? (
        <SettingsForm
          names={namesOf(host)}
          settings={host}
          test={hostTest(`${path}/test`)}
          onSave={save}
          onChanged={onChanged}
        />
      ) : (
        <ReadOnly names={namesOf(host)} settings={host} />
      )}
      <Warnings settings={host} />
    </>
  );
}
