import type { BlockDevice } from '../domain/drive/block-device.ts';
import { LSBLK_COLUMNS } from '../parsers/linux-inventory.ts';
import { HostError } from './host-error.ts';
import { outputOf, type Session } from './session.ts';
import { listTools, missingTool } from './tools.ts';

/** The device names, as the host's own tools list them. */
export function createListing(session: Session) {
  let columns = LSBLK_COLUMNS;
  let users: { of: string; began: number; text: string } | undefined;

  async function listNames(): Promise<string> {
    const reply = await session.call('inventory', columns.join(','));
    if (reply.status === 0) return reply.output;
    // It came with util-linux 2.33. Without it an empty partition table shows only when the drive is probed.
    if (/^lsblk: unknown column: PTTYPE/m.test(reply.output) && columns.includes('PTTYPE')) {
      columns = columns.filter((column) => column !== 'PTTYPE');
      return listNames();
    }
    const cause = /^lsblk: (unknown column|unrecognized option)/m.test(reply.output)
      ? "The host's lsblk is too old. Install util-linux 2.32 or later there."
      : /: not found$|: command not found$/m.test(reply.output) && missingTool(session, await listTools(session), null);
    if (cause) throw new HostError('command', cause);
    return outputOf(reply, 'list its drives');
  }

  // Pools and open files take programs to list. That list is kept until it is older than `oldest`, or the rest changes.
  return async (oldest = Number.POSITIVE_INFINITY): Promise<{ devices: BlockDevice[]; usersListedAt: number }> => {
    const began = performance.now();
    const names = await listNames();
    const apart = session.platform.listsUsersApart;
    if (!apart || users?.of !== names || users.began < oldest)
      users = { of: names, began, text: apart ? outputOf(await session.call('list_users'), 'list its drives') : '' };
    try {
      return { devices: session.platform.parseInventory(`${names}\n${users.text}`), usersListedAt: users.began };
    } catch {
      throw new HostError('command', `${session.system} lists its drives in an unknown form. Update drive-burnin.`);
    }
  };
}
