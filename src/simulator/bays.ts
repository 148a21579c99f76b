import type { Reply } from '../host/shell.ts';
import type { SimulatedDrive } from './drive/drive.ts';
import type { Machine } from './machine.ts';
import { ok } from './replies.ts';

// The simulated host has one enclosure, which the kernel knows.
const ENCLOSURE = '0x500304800000007f';

const nameOf = (bay: number) => `Slot ${String(bay).padStart(2, '0')}`;

/** The last two fields of a drive's line in the inventory. */
export const bayFields = ({ spec: { bay } }: SimulatedDrive): string[] =>
  bay === undefined ? ['', ''] : [ENCLOSURE, nameOf(bay)];

function setLight(machine: Machine, state: string, bay: number): Reply {
  if (state === 'on') machine.litBays.add(bay);
  else machine.litBays.delete(bay);
  return ok('@located sysfs');
}

export function locateDrive(machine: Machine, state: string, name: string, fingerprint: string): Reply {
  const drive = machine.find(name, fingerprint)?.drive;
  if (drive?.spec.bay !== undefined) return setLight(machine, state, drive.spec.bay);
  return ok(drive ? '@missing ledctl' : '@moved');
}

export function locateBay(machine: Machine, state: string, enclosure: string, name: string): Reply {
  const isThere = (drive: SimulatedDrive) => bayFields(drive).join() === [enclosure, name].join();
  const bay = machine.drives.find(isThere)?.spec.bay;
  const holder = [...machine.devices.values()].find(({ drive }) => isThere(drive));
  if (holder && state === 'on') return ok(`@taken ${holder.name}`);
  return bay === undefined ? ok() : setLight(machine, state, bay);
}
