import { randomUUID } from 'node:crypto';
import type { SimulatedDrive } from './drive/drive.ts';
import { Images } from './images.ts';

/** A device name, from when a drive appears under it until it is pulled or the power goes. */
export interface Device {
  name: string;
  drive: SimulatedDrive;
  fingerprint: string;
}

export const controllerOf = (name: string): string => name.replace(/(?<=^nvme\d+)n\d+$/, '');

/** sda to sdz, then sdaa. */
const letters = (index: number): string =>
  (index >= 26 ? letters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(97 + (index % 26));

/** The simulated host's hardware and kernel: which drive has which name, and how its tools behave. */
export class Machine {
  readonly drives: SimulatedDrive[] = [];
  /** What dmesg prints, until the next boot. */
  readonly kernelLog: string[] = [];
  readonly devices = new Map<string, Device>();
  readonly missingTools = new Set<string>();
  /** Tools that print this message and fail: badblocks, fio, smartctl, wipefs or zpool. */
  readonly refusingTools = new Map<string, string>();
  /** By pool. */
  readonly poolWork = new Map<string, 'scrub' | 'resilver'>();
  /** The bays whose locate light is on. */
  readonly litBays = new Set<number>();
  readonly images = new Images();
  bootId = randomUUID();
  private plugs = 0;

  devicesOf(drive: SimulatedDrive): Device[] {
    return [...this.devices.values()].filter((device) => device.drive === drive);
  }

  /** The scripts' `is_drive`. */
  find(name: string, fingerprint: string): Device | undefined {
    const device = this.devices.get(name);
    return device?.fingerprint === fingerprint ? device : undefined;
  }

  /** Where sysfs has it. Each drive has a port of its own, which its LUNs share. */
  pathOf({ name, drive }: Device): string {
    const { serial, kind, lun } = drive.spec;
    if (name.startsWith('nvme')) return `/sys/devices/pci0/nvme/${controllerOf(name)}`;
    const port = this.drives.findIndex((other) => other === drive || (lun !== undefined && other.serial === serial));
    const path = this.devicesOf(drive).findIndex((device) => device.name === name);
    return `/sys/devices/pci0/${kind === 'ata' ? `ata${port + 1}/` : ''}host${port}/${port}:0:${path}:${lun ?? 0}`;
  }

  /** Why a tool won't run, if it won't. */
  refusal(tool: string): string | undefined {
    return this.missingTools.has(tool) ? `sh: 1: ${tool}: not found` : this.refusingTools.get(tool);
  }

  /** The drive gets the first name that is free. */
  plug(drive: SimulatedDrive): void {
    const { kind, bridge, raid_slot, paths = 1, namespace = 1 } = drive.spec;
    const isFree = (index: number) =>
      [...this.devices.values()].every(
        (other) =>
          other.name !== nameAt(index) &&
          !(controllerOf(other.name) === controllerOf(nameAt(index)) && other.drive.selfTests !== drive.selfTests),
      );
    const nameAt = (index: number) =>
      kind === 'nvme' && !bridge ? `nvme${index}n${namespace}` : `sd${letters(index)}`;
    for (let index = 0; raid_slot === undefined && this.devicesOf(drive).length < paths; index++) {
      if (isFree(index)) this.attach(nameAt(index), drive);
    }
  }

  pull(drive: SimulatedDrive): void {
    for (const { name } of this.devicesOf(drive)) this.devices.delete(name);
    drive.selfTests.end('interrupted');
  }

  /** The two drives of each pair come up under each other's names. */
  boot(swaps: [SimulatedDrive, SimulatedDrive][]): void {
    this.bootId = randomUUID();
    this.kernelLog.length = 0;
    for (const { name, drive } of [...this.devices.values()]) this.attach(name, drive);
    for (const pair of swaps) {
      const [a, b] = pair.map((drive) => this.devicesOf(drive)[0]);
      if (!a || !b) continue;
      this.attach(a.name, b.drive);
      this.attach(b.name, a.drive);
    }
  }

  private attach(name: string, drive: SimulatedDrive): void {
    const { serial, model } = drive.spec.bridge ?? drive.spec;
    const fingerprint = [serial, model.slice(0, 16), drive.spec.size_bytes / 512, ++this.plugs, this.bootId].join('|');
    this.devices.set(name, { name, drive, fingerprint });
  }
}
