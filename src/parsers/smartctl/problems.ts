export interface Problem {
  kind: 'asleep' | 'device_type' | 'other';
  /** The cause and the cure. */
  text: string;
}

const BRIDGE_CURE = 'Try smartctl with -d sat, or connect the drive directly.';
const RAID_CURE = 'Name the drive behind it with -d (smartctl --scan lists them), or connect the drive to an HBA.';

export const ASLEEP: Problem = {
  kind: 'asleep',
  text: 'The drive is asleep, so smartctl left it alone. Run smartctl without -n to wake it.',
};
export const NO_ANSWER: Problem = { kind: 'device_type', text: `No drive answered smartctl. ${BRIDGE_CURE}` };
export const DISABLED: Problem = {
  kind: 'other',
  text: 'SMART is switched off on this drive. Switch it on with smartctl -s on.',
};
export const UNSUPPORTED: Problem = {
  kind: 'other',
  text: `The device has no SMART data: it may be a RAID volume, a virtual disk or a drive behind a bridge. ${BRIDGE_CURE}`,
};

/** What smartctl says when it gives no data, the most specific first. `$&` stands for its words. */
const KNOWN: [RegExp, Problem][] = [
  [/Device is in .{1,30} mode, exit\(/, ASLEEP],
  [
    /Unknown USB bridge.*|USB to NVMe bridge/,
    { kind: 'device_type', text: `smartctl doesn't know this USB bridge ($&). ${BRIDGE_CURE}` },
  ],
  [
    /(please try adding|requires option) '-d .*/,
    { kind: 'device_type', text: `The device is a RAID controller's volume (smartctl: $&). ${RAID_CURE}` },
  ],
  [
    /Unable to detect device type|Please specify device type|Try an additional '-d|specify device type with the -d/,
    { kind: 'device_type', text: "smartctl can't tell the device's type. Check the device name, or give it with -d." },
  ],
  [
    /open device: .*(Permission denied|Operation not permitted|Error=5\b|[Aa]ccess is denied)/,
    { kind: 'other', text: 'smartctl may not $&. Run it as root, or as an administrator.' },
  ],
  [
    /open device: .*/,
    { kind: 'other', text: 'smartctl could not $&. Check the device name, and that the drive is connected.' },
  ],
  [/(Read (NVMe|Device) Identi(ty|fy).*|Device Read Identity|Standard Inquiry .*) failed/i, NO_ANSWER],
  [
    /device is NOT READY|NO MEDIUM present/,
    { kind: 'other', text: 'The drive is not ready: it may be stopped or formatting. Try again when it is.' },
  ],
  [
    /smartctl: (command )?not found|command not found: smartctl|'smartctl' is not recognized/i,
    { kind: 'other', text: 'smartctl is not installed, or not on the PATH. Install smartmontools.' },
  ],
  [
    /(UNRECOGNIZED OPTION|INVALID ARGUMENT TO).*/,
    { kind: 'other', text: 'smartctl refused its command line ($&). Check the options, or update smartmontools.' },
  ],
  [/SMART Disabled|SMART support is: +Disabled|supports SMART and is Disabled/, DISABLED],
  [/SMART support is: +Unavailable|Device does not support SMART/, UNSUPPORTED],
  [
    /Attribute Data Structure error: invalid SMART checksum/,
    { kind: 'other', text: 'The SMART data is garbled: its checksum is wrong. Try another cable, port or adapter.' },
  ],
  [
    /Read (NVMe )?SMART(\/Health Information| Data) failed.*|SMART (Values Read|Read Values) failed/i,
    { kind: 'other', text: `The SMART data could not be read ($&). ${BRIDGE_CURE}` },
  ],
];

export function knownProblem(text: string): Problem | undefined {
  for (const [pattern, problem] of KNOWN) {
    const words = pattern.exec(text)?.[0];
    if (words !== undefined) return { ...problem, text: problem.text.replace('$&', () => words) };
  }
  return undefined;
}
