import type { BlockDevice, HostDrive } from '../domain/drive/block-device.ts';
import { sameSerial } from '../domain/drive/names.ts';
import { withLongLogs } from '../domain/smart/long-logs.ts';
import type { AnySelfTest, SmartReport } from '../domain/smart/report.ts';
import { hasSmartData } from '../domain/smart/verdict.ts';
import { parseFarmHours, parseSmartctl, type SmartctlReading } from '../parsers/smartctl.ts';
import { HostError } from './host-error.ts';
import { outputOf, recognitionOf, type Session } from './session.ts';
import type { Reply } from './shell.ts';
import type { Tools } from './tools.ts';

// The standard pass-throughs. A vendor's own commands can upset the bridge of another, so they are never guessed.
const BRIDGE_TYPES = ['sat', 'sat,12'];
const BAD_CALL_OR_NO_DEVICE = 0b011;
const COMMAND_FAILED = 0b100;

const unlessAsleep = (wake: boolean) => (wake ? [] : ['-n', 'standby']);

export interface SmartReading extends SmartctlReading {
  /** The `-d` that gave it. */
  deviceType: string | null;
}

export interface SmartOptions {
  /** Whether a sleeping drive may be woken. */
  wake: boolean;
  /** The `-d` that worked before. */
  remembered?: string | null;
  /** Whether to read the logs that only -x shows too, which takes the drive a second or more. */
  longLogs?: boolean;
}

/** smartctl on one connection. It finds each device's `-d` once. */
export function createSmart(session: Session, tools: Tools) {
  const types = new Map<string, string | null>();
  const locked = new Set<string>();
  const keyOf = (device: BlockDevice) => `${device.name} ${device.fingerprint}`;
  // smartctl can be installed or upgraded while the connection lasts.
  const version = () => tools.get('smartctl') ?? 0;
  const json = () => (version() >= 7 ? ['--json=co'] : []);
  // This costs the drive no command: it is in the identity, which every call reads.
  const security = () => (version() >= 6 ? ['-g', 'security'] : []);

  const typeOf = (device: BlockDevice) => (types.has(keyOf(device)) ? types.get(keyOf(device)) : device.smart_type);

  async function smartctl(device: BlockDevice, options: string[], type = typeOf(device)): Promise<Reply> {
    const name = device.raid === 'member' ? '' : device.name;
    const reply = await session.call(
      'smartctl_on',
      name,
      device.fingerprint,
      ...options,
      ...(type ? ['-d', type] : []),
      device.smart_path,
    );
    // The exit status is a bit mask, and says little about whether the output is whole.
    return { status: reply.status, output: outputOf({ ...reply, status: 0 }, 'run smartctl') };
  }

  async function read(device: BlockDevice, { wake, remembered }: SmartOptions): Promise<SmartReading> {
    const key = keyOf(device);
    const guesses =
      device.raid === 'member' ? [] : [remembered, null, ...(device.transport === 'usb' ? BRIDGE_TYPES : [])];
    const candidates = types.has(key) ? [types.get(key) ?? null] : [device.smart_type ?? undefined, ...guesses];
    let best: SmartReading | undefined;
    for (const type of new Set(candidates.filter((each) => each !== undefined))) {
      const { output } = await smartctl(device, [...json(), '-a', ...security(), ...unlessAsleep(wake)], type);
      const reading = { ...parseSmartctl(output), deviceType: type };
      // smartctl calls it SLEEP when its question gets no answer, as with a pass-through that the bridge lacks.
      const wrongGuess = best !== undefined && type !== remembered && /in SLEEP mode/.test(reading.output);
      if (wrongGuess) continue;
      if (reading.asleep) return reading;
      if (hasSmartData(reading.report)) {
        types.set(key, type);
        return reading;
      }
      if (!best || (reading.report && !best.report)) best = reading;
    }
    return best as SmartReading;
  }

  function noteLock(device: BlockDevice, report: SmartReport | null): void {
    if (report?.locked) locked.add(keyOf(device));
    else if (report?.locked === false) locked.delete(keyOf(device));
  }

  /** A call of its own, so that a bridge that hangs on it, or garbles it, costs only these logs. */
  async function addLongLogs(device: BlockDevice, reading: SmartReading): Promise<SmartReading> {
    if (!reading.report || !hasSmartData(reading.report) || reading.report.kind === 'nvme') return reading;
    const reply = await smartctl(device, [...json(), '-x']).catch((error) => {
      if (error instanceof HostError && error.kind === 'timeout') return { output: '' };
      throw error;
    });
    const { report, output } = parseSmartctl(reply.output);
    if (!report || report.serial !== reading.report.serial) return reading;
    return {
      ...reading,
      report: withLongLogs(reading.report, { ...report, long_logs_at: new Date().toISOString() }),
      output,
    };
  }

  /** A drive behind a RAID controller has no name for the host to check. */
  async function recogniseMember(device: BlockDevice): Promise<void> {
    const serial = parseSmartctl((await smartctl(device, [...json(), '-i'])).output).report?.serial;
    if (!serial || !sameSerial(serial, device.serial)) throw new HostError('moved', 'The drive has left its slot.');
  }

  return {
    /** smartctl's text, from a drive that was this one both before and after. */
    async dump({ device }: HostDrive, options: string[], type = typeOf(device)): Promise<string> {
      if (device.raid === 'member') {
        await recogniseMember(device);
        const { output } = await smartctl(device, options, type);
        await recogniseMember(device);
        return output;
      }
      const words = [...options, ...(type ? ['-d', type] : []), device.smart_path];
      const reply = await session.call('dump_smartctl', ...recognitionOf(device), ...words);
      return outputOf({ ...reply, status: 0 }, 'run smartctl');
    },

    /** As of the last reading. */
    isLocked: (device: BlockDevice): boolean => locked.has(keyOf(device)),

    /** Someone may have unlocked it since. */
    async recheckLock(device: BlockDevice): Promise<void> {
      if (locked.has(keyOf(device))) noteLock(device, (await read(device, { wake: true })).report);
    },

    /** Who is behind a bridge or a controller. It asks for the identity alone, yet some bridges wake the drive for that. */
    async identify(
      device: BlockDevice,
      wake: boolean,
    ): Promise<{ report: SmartReport; deviceType: string | null } | null> {
      const member = device.raid === 'member';
      for (const deviceType of member ? [device.smart_type] : [null, ...BRIDGE_TYPES]) {
        const { report } = parseSmartctl(
          (await smartctl(device, [...json(), '-i', ...unlessAsleep(wake)], deviceType)).output,
        );
        // What answers as SCSI on USB is the bridge itself.
        if (report?.serial && (member || report.kind !== 'scsi')) return { report, deviceType };
      }
      return null;
    },

    async read({ device }: HostDrive, options: SmartOptions): Promise<SmartReading> {
      const plain = await read(device, options);
      const serial = plain.report?.serial;
      if (device.serial_from_smart && serial && !sameSerial(serial, device.serial)) {
        throw new HostError('moved', `Another drive, ${serial}, is in its place.`);
      }
      const reading = options.longLogs ? await addLongLogs(device, plain) : plain;
      noteLock(device, reading.report);
      return reading;
    },

    /** A call of its own, because smartctl 7.4 can crash on it. */
    async farmHours({ device }: HostDrive): Promise<number | null> {
      return version() >= 7.4 ? parseFarmHours((await smartctl(device, [...json(), '-l', 'farm'])).output) : null;
    },

    enable: ({ device }: HostDrive) => smartctl(device, ['-s', 'on']),

    /** Returns smartctl's words if the test did not start. */
    async startSelfTest({ device }: HostDrive, type: AnySelfTest): Promise<string | null> {
      const { status, output } = await smartctl(device, ['-t', type]);
      const started =
        (status & BAD_CALL_OR_NO_DEVICE) === 0 && ((status & COMMAND_FAILED) === 0 || /has begun/.test(output));
      if (started && !/not supported/i.test(output)) return null;
      const lines = output.trim().split('\n');
      return lines.findLast((line) => /not supported|unsupported/i.test(line)) ?? lines.at(-1) ?? '';
    },

    abortSelfTest: ({ device }: HostDrive) => smartctl(device, ['-X']),
  };
}
export type Smart = ReturnType<typeof createSmart>;
