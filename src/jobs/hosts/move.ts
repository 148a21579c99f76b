import { addressOf } from '../../domain/settings/host-settings.ts';
import type { Settings } from '../../domain/settings/settings.ts';
import { type Machine, meetMachine } from '../../host/machine.ts';
import type { LiveSettings, SettingsChanges } from '../../store/live-settings.ts';

export interface Move {
  /** Those that were asked for, and what becomes of the secrets and the pinned key that they don't name. */
  changes: SettingsChanges;
  /** `other`: the new address didn't show the pinned key, or didn't answer. */
  to: 'nowhere' | 'same' | 'other';
  /** The one that showed the pinned key. */
  machine?: Machine;
}

const serverOf = ({ truenas_base_url: url }: Settings) => url && new URL(url).host;

/** What changes to a host's settings come to. A secret stays only with the machine that it was given for. */
export async function planMove(settings: LiveSettings, asked: SettingsChanges): Promise<Move> {
  const [before, after] = [settings.current(), settings.preview(asked)];
  const isLeft = (name: keyof Settings) => asked[name] === undefined && before[name] !== '';
  const changes = { ...asked };
  if (isLeft('truenas_api_key') && serverOf(after) !== serverOf(before)) changes.truenas_api_key = '';
  if (addressOf(after) === addressOf(before)) return { changes, to: 'nowhere' };

  const { ssh_host_key } = before;
  const ssh_password = isLeft('ssh_password') ? before.ssh_password : after.ssh_password;
  const machine = ssh_host_key ? await meetMachine({ ...after, ssh_host_key, ssh_password }) : undefined;
  const isSame = machine?.hostKey === ssh_host_key;
  for (const name of (['ssh_password', 'ssh_host_key'] as const).filter(isLeft)) {
    const wanted = isSame ? before[name] : '';
    // The host `default` may have a value of its own for the new address, from the environment.
    if (isSame || after[name] === before[name]) changes[name] = wanted;
  }
  return isSame ? { changes, to: 'same', machine } : { changes, to: 'other' };
}
