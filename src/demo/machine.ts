import { randomUUID } from 'node:crypto';
import type { SimulatedDrive } from './drive/drive.ts';

/** A device name, from when a drive appears under it until it is pulled or the power goes. */
export interface Device {
  name: string;
  drive: SimulatedDrive;
  fingerprint: string;
}

/** sda to sdz, then sdaa. */
const letters = (index: number): string =>
  (index >= 26 ? letters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(97 + (index % 26));

/** The simulated host's hardware and kernel: which drive has which name, and how its tools behave. */
export class Machine {
  readonly devices = new Map<string, Device>();
  readonly missingTools = new Set<string>();
  /** Tools that print this message and fail: badblocks, fio, smartctl, wipefs or zpool. */
  readonly refusingTools = new Map<string, string>();
  private bootId = randomUUID();
  private plugs = 0;

  constructor(readonly drives: SimulatedDrive[]) {
    for (const drive of drives) if (!drive.spec.unplugged) this.plug(drive);
  }

  devicesOf(drive: SimulatedDrive): Device[] {
    return [...this.devices.values()].filter((device) => device.drive === drive);
  }

  /** The scripts' `is_drive`. */
  find(name: string, fingerprint: string): Device | undefined {
    const device = this.devices.get(name);
    return device?.fingerprint === fingerprint ? device : undefined;
  }

  /** Why a tool won't run, if it won't. */
  refusal(tool: string): string | undefined {
    return this.missingTools.has(tool) ? `sh: 1: ${tool}: not found` : this.refusingTools.get(tool);
  }

  /** The drive gets the first name that is free. */
  plug(drive: SimulatedDrive): void {
    const { kind, bridge, raid_slot, paths = 1 } = drive.spec;
    const nameAt = (index: number) => (kind === 'nvme' && !bridge ? `nvme${index}n1` : `sd${letters(index)}`);
    for (let index = 0; raid_slot === undefined && this.devicesOf(drive).length < paths; index++) {
      if (!this.devices.has(nameAt(index))) this.attach(nameAt(index), drive);
    }
  }

  pull(drive: SimulatedDrive): void {
    for (const { name } of this.devicesOf(drive)) this.devices.delete(name);
    drive.selfTests.end('interrupted');
  }

  /** The two drives of each pair come up under each other's names. */
  boot(swaps: [SimulatedDrive, SimulatedDrive][]): void {
    this.bootId = randomUUID();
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
