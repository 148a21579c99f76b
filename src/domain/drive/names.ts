// How people name a drive. The pages import this, so it must not bring in zod.
import type { Unit } from './block-device.ts';

export const sameSerial = (typed: string, serial: string): boolean =>
  serial.trim() !== '' && typed.trim().toUpperCase() === serial.trim().toUpperCase();

type Numbered = Pick<Unit, 'kind' | 'number'>;

export const unitName = ({ kind, number }: Numbered): string => `${kind} ${number}`;

export const idSuffixOf = ({ kind, number }: Numbered): string => `-${kind === 'LUN' ? 'lun' : 'ns'}${number}`;

/** The name of the unit in a drive's id, if it has one. */
export function unitInId(id: string, serial: string): string | null {
  const [suffix, kind, number] = /-(lun|ns)(\d+)$/.exec(id) ?? [];
  if (!suffix || id === serial) return null;
  return unitName({ kind: kind === 'lun' ? 'LUN' : 'namespace', number: Number(number) });
}
