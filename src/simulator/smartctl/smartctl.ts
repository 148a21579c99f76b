import { setTimeout as sleep } from 'node:timers/promises';
import type { Reply } from '../../host/shell.ts';
import type { SimulatedDrive } from '../drive/drive.ts';
import { controllerOf, type Machine } from '../machine.ts';
import { ata } from './ata.ts';
import { securityOf } from './ata-logs.ts';
import { logDump, trace } from './dumps.ts';
import { nvme } from './nvme.ts';
import { scsi } from './scsi.ts';
import { type Section, TEST_CODES } from './section.ts';

export const BANNER = 'smartctl 7.4 2023-08-01 r5530 [x86_64-linux-6.6.44] (simulated)';
const PROTOCOLS = { ata, scsi, nvme };
const CONTROLLER = '/dev/bus/0';
const [BAD_CALL, NO_DEVICE, COMMAND_FAILED] = [1, 2, 4];

const said = (status: number, ...text: string[]): Section[] => [{ status, text }];

export function scanControllers(machine: Machine): string {
  return [
    ...[...machine.devices.keys()].map(
      (name) => `/dev/${controllerOf(name)} -d ${/^nvme/.test(name) ? 'nvme' : 'scsi'}`,
    ),
    ...machine.drives.flatMap(({ spec }) =>
      spec.raid_slot === undefined ? [] : `${CONTROLLER} -d megaraid,${spec.raid_slot}`,
    ),
  ].join('\n');
}

function driveAt(machine: Machine, path: string, type: string | undefined): SimulatedDrive | undefined {
  if (path === CONTROLLER) return machine.drives.find(({ spec }) => type === `megaraid,${spec.raid_slot}`);
  const named = (name: string) => [name, controllerOf(name)].includes(path.replace('/dev/', ''));
  return [...machine.devices.values()].find(({ name }) => named(name))?.drive;
}

/** smartctl 7.4, for the options that the app uses. */
export async function smartctl(machine: Machine, options: string[]): Promise<Reply> {
  const refusal = machine.refusal('smartctl');
  if (refusal) return { status: 127, output: refusal };
  const after = (flag: string) => (options.includes(flag) ? options[options.indexOf(flag) + 1] : undefined);
  const path = options.at(-1) ?? '';
  while (driveAt(machine, path, after('-d'))?.smartHangs) await sleep(100, undefined, { ref: false });

  const drive = driveAt(machine, path, after('-d'));
  const sections = drive
    ? (obstacle(drive, path, after) ??
      dumped(drive, path, options, after) ??
      command(drive, after) ??
      report(drive, path, options))
    : said(NO_DEVICE, `Smartctl open device: ${path} failed: No such device`);
  const status = sections.reduce((bits, section) => bits | (section.status ?? 0), 0);
  const output = [BANNER, '', ...sections.flatMap(({ text }) => [...text, ''])];
  if (!options.includes('--json=co')) return { status, output: output.join('\n').trimEnd() };
  const about = { version: [7, 4], argv: ['smartctl', ...options], output, exit_status: status };
  const keys = Object.assign({}, ...sections.map(({ json }) => json));
  return { status, output: JSON.stringify({ json_format_version: [1, 0], smartctl: about, ...keys }) };
}

type After = (flag: string) => string | undefined;

function obstacle({ spec: { bridge }, asleep }: SimulatedDrive, path: string, after: After): Section[] | undefined {
  // The bridge itself answers that.
  if (after('-d') === 'scsi' && after('-r')) return undefined;
  if (bridge && bridge.smart !== 'auto' && !after('-d'))
    return said(BAD_CALL, `${path}: Unknown USB bridge [0x1234:0x5678 (0x100)]`);
  if (bridge?.smart === 'none')
    return said(NO_DEVICE, 'Read Device Identity failed: scsi error unsupported field in scsi command');
  return asleep && after('-n') ? said(NO_DEVICE, 'Device is in STANDBY mode, exit(2)') : undefined;
}

function dumped(drive: SimulatedDrive, path: string, options: string[], after: After): Section[] | undefined {
  if (after('-r')) return said(0, ...trace(drive, path, options));
  const log = after('-l');
  return log && /^(gp|smart|nvme)log,/.test(log) ? said(0, ...logDump(drive, log)) : undefined;
}

function command(drive: SimulatedDrive, after: After): Section[] | undefined {
  const { selfTests, spec } = drive;
  if (after('-s')) return said(0, 'SMART Enabled.');
  if (after('-l')) return [farmLog(drive)];
  if (after('-X')) {
    selfTests.end('aborted');
    return said(0, 'Self-testing aborted!');
  }
  const type = after('-t');
  if (type !== 'short' && type !== 'long' && !(type === 'conveyance' && spec.conveyance)) return undefined;
  if (spec.smart === false || spec.self_tests === false)
    return said(spec.kind === 'nvme' ? 0 : COMMAND_FAILED, 'Self-tests not supported');
  if (spec.kind === 'nvme' && spec.bridge) {
    const failed = `NVMe Self-test cmd with type=0x${TEST_CODES[type]}, nsid=0xffffffff failed`;
    return said(COMMAND_FAILED, `${failed}: NVMe admin command 0x14 not supported`);
  }
  if (selfTests.running)
    return said(spec.kind === 'scsi' ? 255 : COMMAND_FAILED, "Can't start self-test without aborting current test");
  drive.asleep = false;
  selfTests.start(type);
  return said(0, 'Testing has begun.', 'Use smartctl -X to abort test.');
}

function farmLog({ spec, smart }: SimulatedDrive): Section {
  if (!spec.model.startsWith('ST')) return { text: ['FARM log (GP Log 0xa6) not supported for non-Seagate drives'] };
  const hours = smart.farm_hours ?? smart.hours;
  const page =
    spec.kind === 'scsi'
      ? { drive_information: { power_on_hour: hours } }
      : { page_1_drive_information: { poh: hours } };
  return {
    json: { seagate_farm_log: page },
    text: ['Seagate Field Access Reliability Metrics log (FARM)', `\t\tPower on Hours: ${hours}`],
  };
}

function report(drive: SimulatedDrive, path: string, options: string[]): Section[] {
  const { spec, serial, sectorBytes } = drive;
  const protocol = PROTOCOLS[spec.kind];
  const available = spec.smart !== false;
  const { json, text } = protocol.identity(drive);
  const identity = {
    json: {
      device: { name: path, protocol: protocol.name },
      ...json,
      serial_number: serial,
      user_capacity: { blocks: spec.size_bytes / sectorBytes, bytes: spec.size_bytes },
      logical_block_size: sectorBytes,
      smart_support: { available, enabled: available },
    },
    text: [
      '=== START OF INFORMATION SECTION ===',
      ...text,
      `SMART support is: ${available ? 'Enabled' : 'Unavailable'}`,
    ],
  };
  const long = options.includes('-x');
  if (!(long || options.includes('-a')) || !available) return [identity];
  if (long) drive.longReadings++;
  const security = spec.kind === 'ata' && (long || options.includes('security')) ? [securityOf(drive)] : [];
  const refused = long && spec.long_logs === false;
  const logs = refused ? said(COMMAND_FAILED, 'Read GP Log Directory failed') : (protocol.logs?.(drive, long) ?? []);

  drive.asleep = false;
  const heading = {
    json: { temperature: { current: drive.temperature }, power_on_time: { hours: drive.smart.hours } },
    text: ['=== START OF READ SMART DATA SECTION ==='],
  };
  // 7.4 sends the namespace's id, which the drive refuses.
  const selfTests = /nvme\d+n\d+$/.test(path)
    ? said(COMMAND_FAILED, 'Read Self-test Log failed: Invalid Field in Command (0x2002)')
    : [protocol.selfTests(drive)];
  return [identity, security, heading, protocol.health(drive), logs, selfTests].flat();
}
