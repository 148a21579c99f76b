import { DEFAULT_HOST } from '../../domain/drive/host.ts';
import type { ApiDependencies, ApiHost } from '../dependencies.ts';
import { type HostReply, hostReplySchema } from '../schemas/host.ts';
import { settingsReply } from './settings.ts';
import { hostState } from './status.ts';

export function hostReply({ store }: ApiDependencies, host: ApiHost): HostReply {
  const settings = settingsReply(host.settings.current());
  const borrowsKey = host.id !== DEFAULT_HOST && !store.hosts.settingsOf(host.id).ssh_key;
  // The schema leaves out the settings that are the app's.
  return hostReplySchema.parse({
    ...settings,
    ...(borrowsKey && { ssh_key_set: false, ssh_key_passphrase_set: false }),
    ...hostState(host),
    drives: store.sightings.count(host.id),
    jobs: store.jobs.countOn(host.id),
    open_jobs: store.jobs.openInBrief(host.id).length,
  });
}
