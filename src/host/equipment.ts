import type { HostDrive } from '../domain/drive/block-device.ts';
import type { Recall } from '../domain/drive/units.ts';
import { createInventory } from './inventory.ts';
import { outputOf, type Session } from './session.ts';
import { shared } from './shared-answer.ts';
import { createSmart } from './smart.ts';
import { rehearseOnFile } from './steps.ts';
import type { Tools } from './tools.ts';
import type { TrueNas } from './truenas/truenas.ts';

interface Sources {
  hostId: string;
  session: Session;
  tools: Tools;
  truenas: TrueNas | null;
  recall: Recall;
  /** How old what takes a program to list may be: the pools, the open files and the kernel's log. */
  slowMs(): number;
  onListed(drives: HostDrive[]): void;
}

/** What is known of a host for as long as one connection lasts. */
export function equip({ hostId, session, tools, truenas, recall, slowMs, onListed }: Sources) {
  const smart = createSmart(session, tools);
  const inventory = createInventory({ hostId, session, smart, truenas, recall, usersMaxAgeMs: slowMs }, onListed);
  const kernelLog = shared(async () => outputOf(await session.call('kernel_log'), "read the kernel's log").split('\n'));
  const rehearsals = {
    thorough: shared(() => rehearseOnFile(session, 'thorough')),
    fast: shared(() => rehearseOnFile(session, 'fast')),
  };
  return { session, tools, smart, truenas, inventory, kernelLog, rehearsals, slowMs };
}
export type Equipment = ReturnType<typeof equip>;
