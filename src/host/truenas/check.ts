import type { BlockDevice } from '../../domain/drive/block-device.ts';
import type { HostCheck } from '../../domain/drive/host-status.ts';
import { recordsOf } from '../../domain/drive/truenas.ts';
import { counted, messageOf } from '../../domain/format.ts';
import type { Session } from '../session.ts';
import type { Tools } from '../tools.ts';
import type { TrueNasSettings } from './remote.ts';
import { createTrueNas } from './truenas.ts';

/** Nothing, for a host that isn't TrueNAS. */
export async function checkTrueNas(
  settings: TrueNasSettings,
  { session, tools, devices }: { session: Pick<Session, 'call'>; tools: Tools; devices: BlockDevice[] },
): Promise<HostCheck['checks']> {
  const name = 'TrueNAS';
  const truenas = createTrueNas(settings);
  try {
    const view = await truenas.on(session, tools)?.fresh();
    if (!view) return [];
    const known = devices.filter(({ serial }) => recordsOf(serial, view.disks).length > 0).length;
    const found = `Asked over ${view.via}, it knows ${known} of the host's ${counted(devices.length, 'drive')}.`;
    const url = settings.truenas_base_url;
    const warnings = [
      url && known === 0 && 'Check that TRUENAS_BASE_URL and SSH_HOST are the same machine.',
      /^(http|ws):/i.test(url) && 'The key crosses the network in the clear: begin TRUENAS_BASE_URL with https://.',
    ].filter(Boolean);
    return [{ name, state: warnings.length > 0 ? 'warning' : 'ok', text: [found, ...warnings].join(' ') }];
  } catch (error) {
    return [{ name, state: 'failed', text: messageOf(error) }];
  } finally {
    truenas.close();
  }
}
