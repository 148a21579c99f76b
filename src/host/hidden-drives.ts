import type { BlockDevice } from '../domain/drive/block-device.ts';
import { isPlaceholderSerial } from '../domain/drive/identity.ts';
import { parseScan } from '../parsers/smartctl.ts';
import { HostError } from './host-error.ts';
import type { Session } from './session.ts';
import type { Smart } from './smart.ts';
import { waitAtMost } from './wait-at-most.ts';

const RAID_TYPE = /^(sat\+)?(megaraid|cciss|aacraid|areca|3ware|hpt|sssraid),/;
const RESCAN_MS = 5 * 60_000;
// A drive that is slower than this joins a later inventory, so that it holds up no other.
const PATIENCE_MS = 10_000;

/** Drives that only smartctl can name: those in USB bridges, and those behind RAID controllers. */
export function createHiddenDrives(session: Session, smart: Smart) {
  const asked = new Map<string, { at: number; known?: BlockDevice | null }>();
  let scan: { at: number; members: BlockDevice[] } = { at: 0, members: [] };

  async function identify(device: BlockDevice, wake: boolean): Promise<BlockDevice | null> {
    const { report, deviceType = null } = (await smart.identify(device, wake)) ?? {};
    if (!report?.serial || isPlaceholderSerial(report.serial)) return null;
    const member = device.raid === 'member';
    return {
      ...device,
      serial: report.serial,
      model: report.model ?? device.model,
      kind: report.kind ?? device.kind,
      size_bytes: member ? (report.capacity_bytes ?? 0) : device.size_bytes,
      sector_bytes: member ? (report.logical_sector_bytes ?? 512) : device.sector_bytes,
      smart_type: deviceType,
      serial_from_smart: true,
    };
  }

  /** Null if smartctl has no better name for it, undefined if it hasn't answered yet. */
  async function ask(device: BlockDevice): Promise<BlockDevice | null | undefined> {
    const key = `${device.name} ${device.fingerprint}`;
    const entry = asked.get(key);
    // A drive that was still spinning up may answer later. One that has gone to sleep since is left so.
    if (!entry || (!entry.known && Date.now() - entry.at > RESCAN_MS)) {
      asked.set(key, { at: Date.now(), known: entry?.known });
      const settled = identify(device, !entry).then(
        (known) => asked.set(key, { at: Date.now(), known }),
        (error) => error instanceof HostError && error.kind === 'moved' && asked.delete(key),
      );
      await waitAtMost(PATIENCE_MS, settled);
    }
    return asked.get(key)?.known;
  }

  async function members(): Promise<BlockDevice[]> {
    if (Date.now() - scan.at > RESCAN_MS) {
      const { output } = await session.call('scan_controllers').catch((error) => {
        if (error instanceof HostError && error.kind === 'timeout') return { output: '' };
        throw error;
      });
      scan = {
        at: Date.now(),
        members: parseScan(output)
          .filter(({ type }) => RAID_TYPE.test(type))
          .map(memberAt),
      };
    }
    return (await Promise.all(scan.members.map(ask))).flatMap((member) => member ?? []);
  }

  return {
    /** After a drive has been found in the place of another. */
    forget: () => asked.clear(),

    async reveal(devices: BlockDevice[]): Promise<BlockDevice[]> {
      const bridged = async (device: BlockDevice) => {
        const known = device.transport === 'usb' && device.size_bytes > 0 ? await ask(device) : null;
        if (!known) return known === null ? [device] : [];
        const { serial, model, kind, smart_type, serial_from_smart } = known;
        return [{ ...device, serial, model, kind, smart_type, serial_from_smart }];
      };
      const [direct, behind] = await Promise.all([Promise.all(devices.map(bridged)), members()]);
      const listed = direct
        .flat()
        .map((device) => (hasSerialOfDock(device, devices, direct.flat()) ? { ...device, serial: '' } : device));
      // In JBOD mode a controller shows each drive both ways.
      return [...listed, ...behind.filter(({ serial }) => !listed.some((device) => device.serial === serial))];
    },
  };
}

/** Once the other bays go by their drives' serials, the dock's would pass for this drive's own. */
function hasSerialOfDock(
  { serial, transport, serial_from_smart }: BlockDevice,
  before: BlockDevice[],
  after: BlockDevice[],
) {
  const count = (devices: BlockDevice[]) => devices.filter((device) => device.serial === serial).length;
  return transport === 'usb' && !serial_from_smart && count(before) > 1 && count(after) === 1;
}

const memberAt = ({ name, type }: { name: string; type: string }): BlockDevice => ({
  name: `${name.replace('/dev/', '')} ${type}`,
  fingerprint: '',
  serial: '',
  model: '',
  wwn: null,
  size_bytes: 0,
  sector_bytes: 512,
  kind: 'scsi',
  transport: null,
  read_only: false,
  zoned: false,
  unit: null,
  kernel_names: [],
  raid: 'member',
  smart_path: name,
  smart_type: type,
  serial_from_smart: true,
  contents: [],
  uses: [],
});
