import type { BlockDevice } from '../domain/drive/block-device.ts';
import { parseFreeBsdInventory } from '../parsers/freebsd-inventory.ts';
import { parseLinuxInventory } from '../parsers/linux-inventory.ts';

/** A tool that the scripts run, or several of which one will do. */
export interface Requirement {
  anyOf: string[];
  /** `all`: every job. `steps`: whatever reads or writes the surface. `scan`: both modes that write. */
  neededFor: 'all' | 'steps' | 'scan' | 'thorough' | 'fast';
  /** The package, or null for a part of the base system. */
  install: string | null;
}

/** All that differs between operating systems, beside the functions of `scripts`. */
export interface Platform {
  scripts: string[];
  /** Whether pools and open files are left out of `inventory`, for `list_users` to give. */
  listsUsersApart: boolean;
  /** Whether `locate_bay` is there, to light the bay of a drive that has gone. */
  lightsEmptyBays: boolean;
  parseInventory(text: string): BlockDevice[];
  requirements: Requirement[];
}

const requires = (neededFor: Requirement['neededFor'], install: string | null, tools: string): Requirement[] =>
  tools.split(' ').map((names) => ({ anyOf: names.split('|'), neededFor, install }));

/** By what `uname -s` says. */
export const PLATFORMS: Record<string, Platform> = {
  Linux: {
    scripts: ['linux', 'linux-uses', 'linux-locate'],
    listsUsersApart: true,
    lightsEmptyBays: true,
    parseInventory: parseLinuxInventory,
    requirements: [
      ...requires('all', 'smartmontools', 'smartctl'),
      ...requires('all', 'util-linux', 'lsblk'),
      ...requires('scan', 'util-linux', 'wipefs partx'),
      ...requires('steps', 'util-linux', 'setsid'),
      ...requires('steps', 'perl', 'perl|python3'),
      ...requires('scan', 'coreutils', 'cksum'),
      ...requires('steps', 'gawk', 'awk'),
      ...requires('thorough', 'e2fsprogs', 'badblocks'),
      ...requires('fast', 'fio', 'fio'),
    ],
  },
  FreeBSD: {
    scripts: ['freebsd'],
    listsUsersApart: false,
    lightsEmptyBays: false,
    parseInventory: parseFreeBsdInventory,
    requirements: [
      ...requires('all', 'smartmontools', 'smartctl'),
      ...requires('all', null, 'geom sysctl camcontrol fstat swapinfo awk'),
      ...requires('steps', null, 'daemon ps'),
      ...requires('scan', null, 'lockf od cksum'),
      ...requires('steps', 'perl5', 'perl|python3'),
      ...requires('thorough', 'e2fsprogs', 'badblocks'),
      ...requires('fast', 'fio', 'fio'),
    ],
  },
};
