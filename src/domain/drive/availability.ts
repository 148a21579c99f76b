import { LOCKED, UNLOCK } from '../smart/cautions.ts';
import type { BlockDevice, HostDrive, Use } from './block-device.ts';
import { describeContents } from './contents.ts';
import type { ListedDrive } from './drive.ts';
import { DEFAULT_HOST } from './host.ts';
import { idByName, isPlaceholderSerial } from './identity.ts';
import { areNeighbours, areParts, identify, type Paths, type Recall } from './units.ts';

const SECTOR_SIZES = [512, 1024, 2048, 4096];
const SMALLEST_DRIVE_BYTES = 1024 * 1024;
const SCSI_ADDRESS = /^\d+(:\d+){3}$/;
const ARRAY_PARITY: Record<number, string> = { 0: 'the parity disk', 29: 'the second parity disk' };
const MOST_TELLING: Use['kind'][] = ['boot', 'pool', 'array', 'mount', 'swap', 'held', 'program'];

/** Turns a host's device names into drives, and says what may be done to each. */
export function classify(devices: BlockDevice[], recall: Recall, hostId = DEFAULT_HOST): HostDrive[] {
  const drives = groupPaths(devices);
  return drives.map((paths) => {
    const [device] = paths;
    const uses = paths.flatMap((path) => path.uses);
    const namesakes = drives.filter(([other]) => other !== device && sameText(other.serial, device.serial));
    const twins = namesakes.filter((other) => !areParts(paths, other)).map(([twin]) => twin.name);
    const nameless = identityProblem(device, twins);
    const otherParts = namesakes.map(([part]) => part);
    return {
      ...(nameless
        ? { id: idByName(hostId, device.serial, device.name), unit: null }
        : identify(device, otherParts, recall)),
      devname: device.name,
      serial: device.serial,
      model: device.model,
      wwn: device.wwn,
      size_bytes: device.size_bytes,
      sector_bytes: device.sector_bytes,
      kind: device.kind,
      transport: device.transport,
      scsi_address: device.kernel_names.find((name) => SCSI_ADDRESS.test(name)),
      ...availabilityOf(device, uses, nameless),
      enclosure_slot: paths.find((path) => path.enclosure_slot)?.enclosure_slot ?? null,
      enclosure_bay: paths.find((path) => path.enclosure_bay)?.enclosure_bay,
      pool: uses.find((use) => use.kind === 'pool')?.pool ?? null,
      device,
      paths,
      kernel_names: paths.flatMap((path) => path.kernel_names),
      identified: nameless === null,
    };
  });
}

const sameText = (a: string, b: string) => a.toUpperCase() === b.toUpperCase();

/** Names are paths to one drive only if all of its identity agrees. USB bridges make theirs up. */
function groupPaths(devices: BlockDevice[]): Paths[] {
  const groups = new Map<string, Paths>();
  for (const device of devices) {
    const { serial, model, size_bytes, wwn, transport, name, unit } = device;
    const canHavePaths = wwn && serial && transport !== 'usb' && !isPlaceholderSerial(serial);
    const isPart = devices.some((other) => other.serial === serial && areNeighbours(device, other));
    const key = canHavePaths ? JSON.stringify([serial, model, size_bytes, wwn, isPart && unit?.number]) : name;
    groups.set(key, [...(groups.get(key) ?? []), device] as Paths);
  }
  return [...groups.values()];
}

function availabilityOf(
  device: BlockDevice,
  uses: Use[],
  nameless: string | null,
): Pick<ListedDrive, 'availability' | 'availability_reason'> {
  const [use] = uses.toSorted((a, b) => MOST_TELLING.indexOf(a.kind) - MOST_TELLING.indexOf(b.kind));
  if (use) return { availability: 'in_use', availability_reason: describeUse(use) };
  const problem = nameless ?? formatProblem(device) ?? (device.read_only ? WRITE_PROTECTED : null);
  if (problem) return { availability: 'unusable', availability_reason: problem };
  if (device.contents.length > 0)
    return { availability: 'has_data', availability_reason: describeContents(device.contents) };
  return { availability: 'free', availability_reason: 'No partition table, file system or pool was found on it.' };
}

export function describeUse(use: Use): string {
  switch (use.kind) {
    case 'boot':
      return 'It is the boot drive of the host. Only tests that write nothing can run on it.';
    case 'pool':
      return `It is in the imported pool ${use.pool}. To free it, export the pool or take the drive out of it.`;
    case 'array':
      return `It is ${ARRAY_PARITY[use.slot] ?? `disk ${use.slot}`} of the Unraid or NonRAID array, whether that is started or not. To free it, take it out of the array's configuration.`;
    case 'mount':
      return `It is mounted at ${use.path}. To free it, unmount it.`;
    case 'swap':
      return 'It is in use as swap. To free it, turn that off with swapoff.';
    case 'held':
      return `It is held by ${use.by}. To free it, stop that or take the drive out of it.`;
    case 'program':
      return `It is kept open by ${use.command} (process ${use.pid}). To free it, stop that program.`;
  }
}

function identityProblem({ serial, transport }: BlockDevice, twins: string[]): string | null {
  const cure =
    transport === 'usb'
      ? 'Connect it by SATA, or through a USB bridge that passes on its serial.'
      : 'Connect it to a controller that passes on its serial; in a virtual machine, give the disk one.';
  if (serial === '') return `It has no serial, so it can't be told from other drives. ${cure}`;
  if (isPlaceholderSerial(serial))
    return `Its serial, ${serial}, is a placeholder, so it can't be told from other drives. ${cure}`;
  if (twins.length > 0)
    return `${twins.join(' and ')} shows the same serial, so they can't be told apart. Unplug all but one.`;
  return null;
}

const WRITE_PROTECTED = 'It is read-only. Turn off its write protection to write to it.';

/** Why the host can't even read its surface. */
export function formatProblem({ raid, size_bytes, sector_bytes, zoned, locked }: BlockDevice): string | null {
  const reformat = 'Reformat it with sg_format --format --size=512, which erases it.';
  const direct = 'To reach its surface, put the controller in JBOD or IT mode, or use a plain HBA.';
  if (raid === 'member') return `It is behind a RAID controller, so only SMART and self-tests reach it. ${direct}`;
  if (raid === 'volume') return `It is a RAID controller's volume, not a drive. ${direct}`;
  if (locked) return `${LOCKED} ${UNLOCK}`;
  if (!SECTOR_SIZES.includes(sector_bytes))
    return `Its sectors are ${sector_bytes} bytes, which the host can't use. ${reformat}`;
  if (size_bytes < SMALLEST_DRIVE_BYTES) {
    return `Its size is ${size_bytes} bytes: it is an empty bay, has not spun up, or has 520- or 528-byte sectors. In the last case: ${reformat}`;
  }
  if (zoned)
    return "It is a host-managed zoned drive, which refuses writes that aren't in order, so a surface scan would meet errors that are no fault. Self-tests can run on it.";
  return null;
}
