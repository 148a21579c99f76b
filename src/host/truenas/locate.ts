import type { BlockDevice } from '../../domain/drive/block-device.ts';
import { messageOf } from '../../domain/format.ts';
import { parseTrueNasSlots } from '../../parsers/truenas.ts';
import { HostError } from '../host-error.ts';
import { outputOf, type Session } from '../session.ts';
import { UnknownMethod } from './api.ts';
import { askMidclt } from './midclt.ts';

/** The second of each is for releases before 24.10. */
const STATUSES = { on: ['ON', 'IDENT'], off: ['OFF', 'CLEAR'] };

/**
 * Has TrueNAS set the light, and returns what the host's script said. It knows slots only on its maker's hardware.
 * This never goes by the API key, which need only read, and whose address could be that of another machine.
 */
export async function locateByTrueNas(session: Session, paths: BlockDevice[], state: 'on' | 'off'): Promise<string> {
  let slots: ReturnType<typeof parseTrueNasSlots>;
  try {
    slots = parseTrueNasSlots(await askMidclt(session, 'enclosure2.query'));
  } catch (error) {
    if (error instanceof HostError) throw error;
    return error instanceof UnknownMethod ? '' : `@failed truenas ${messageOf(error).replace(/\s+/g, ' ')}`;
  }
  let said = '';
  for (const { name, fingerprint } of paths) {
    const { enclosure_id, slot } = slots.find((each) => each.name === name) ?? {};
    for (const status of enclosure_id ? STATUSES[state] : []) {
      const request = JSON.stringify({ enclosure_id, slot, status });
      const now = outputOf(await session.call('locate_by_truenas', name, fingerprint, request), 'ask TrueNAS');
      if (now.includes('@located')) return now;
      said ||= now;
    }
  }
  return said;
}
