// What a simulated drive answers, byte for byte.
import type { SimulatedDrive } from '../drive/drive.ts';
import { attributesOf } from '../smartctl/ata.ts';
import { TEST_CODES } from '../smartctl/section.ts';

const sectorsOf = ({ spec, sectorBytes }: SimulatedDrive) => Math.floor(spec.size_bytes / sectorBytes);
const padded = (text: string, length: number) => Buffer.from(text.slice(0, length).padEnd(length), 'latin1');
const sectorsInPhysical = ({ sectorBytes }: SimulatedDrive) => Math.max(0, Math.log2(4096 / sectorBytes));

function summed(page: Buffer): Buffer {
  page[511] = -page.reduce((sum, byte) => sum + byte);
  return page;
}

export function ataIdentity(drive: SimulatedDrive): Buffer {
  const page = Buffer.alloc(512);
  const texts = [
    [10, drive.serial, 20],
    [23, 'SN04', 8],
    [27, drive.spec.model, 40],
  ] as const;
  for (const [word, text, length] of texts)
    padded(text, length)
      .swap16()
      .copy(page, 2 * word);
  Buffer.from(drive.wwn.slice(2), 'hex')
    .swap16()
    .copy(page, 2 * 108);
  const words = {
    83: 0x4400,
    87: 0x4100,
    106: 0x6000 | (drive.sectorBytes > 512 ? 0x1000 : 0) | sectorsInPhysical(drive),
    117: drive.sectorBytes / 2,
    217: drive.solidState ? 1 : 7200,
    255: 0xa5,
  };
  for (const [word, value] of Object.entries(words)) page.writeUInt16LE(value, 2 * Number(word));
  page.writeUInt32LE(Math.min(sectorsOf(drive), 0x0fffffff), 2 * 60);
  page.writeUIntLE(sectorsOf(drive), 2 * 100, 6);
  return summed(page);
}

export function ataSmart(drive: SimulatedDrive): Buffer {
  const page = Buffer.alloc(512);
  page[0] = 10;
  for (const [slot, { id, flags, value, worst, raw }] of attributesOf(drive).entries()) {
    page.set([id, flags.value, 0, value, worst], 2 + 12 * slot);
    page.writeUIntLE(raw.value, 7 + 12 * slot, 6);
  }
  return summed(page);
}

/** The logs of SMART READ LOG, by address. It has none of READ LOG EXT. */
export function ataLogs({ selfTests, smart }: SimulatedDrive): Map<number, Buffer> {
  const [directory, errors, tests] = [Buffer.alloc(512), Buffer.alloc(512), Buffer.alloc(512)];
  for (const address of [0, 1, 6]) directory[2 * address] = 1;
  errors[0] = tests[0] = 1;
  errors.writeUInt16LE(smart.logged_reads + smart.logged_aborts, 452);
  const statuses = { passed: 0, aborted: 0x10, interrupted: 0x20, failed: 0x71 };
  for (const [slot, { type, result, hours }] of selfTests.log.slice(0, 21).toReversed().entries()) {
    tests.set([TEST_CODES[type], statuses[result], hours & 0xff, hours >> 8], 2 + 24 * slot);
    tests[508] = slot + 1;
  }
  return new Map([
    [0, directory],
    [1, summed(errors)],
    [6, summed(tests)],
  ]);
}

export function inquiry({ spec: { kind, vendor = 'SEAGATE', model, bridge } }: SimulatedDrive): Buffer {
  const [maker, revision] = kind === 'scsi' ? [vendor, 'E002'] : ['ATA', 'SN04'];
  const texts = [padded(bridge ? 'USB' : maker, 8), padded(bridge?.model ?? model, 16), padded(revision, 4)];
  return Buffer.concat([Buffer.from([0, 0, 6, 2, 31, 0, 0, 2]), ...texts]);
}

export function scsiCapacity(drive: SimulatedDrive): Buffer {
  const page = Buffer.alloc(32);
  page.writeBigUInt64BE(BigInt(Math.max(0, sectorsOf(drive) - 1)));
  page.writeUInt32BE(drive.sectorBytes, 8);
  page[13] = sectorsInPhysical(drive);
  return page;
}

export const nvmeController = ({ serial, spec: { model, firmware = '5B2QGXA7' } }: SimulatedDrive): Buffer =>
  Buffer.concat([Buffer.alloc(4), padded(serial, 20), padded(model, 40), padded(firmware, 8)]);

export function nvmeNamespace(drive: SimulatedDrive): Buffer {
  const page = Buffer.alloc(144);
  for (const offset of [0, 8, 16]) page.writeBigUInt64LE(BigInt(sectorsOf(drive)), offset);
  page[130] = Math.log2(drive.sectorBytes);
  return page;
}

export function nvmeLogs({ smart, temperature }: SimulatedDrive): Map<number, Buffer> {
  const [directory, health] = [Buffer.alloc(1024), Buffer.alloc(512)];
  for (const address of [0, 1, 2]) directory[4 * address] = 1;
  health.set([smart.critical_warning | (smart.healthy ? 0 : 4), 0, 0, smart.spare_percent, 10, smart.wear_percent]);
  health.writeUInt16LE(temperature + 273, 1);
  health.writeUInt32LE(smart.hours, 128);
  health.writeUInt32LE(smart.uncorrectable, 160);
  return new Map([
    [0, directory],
    [1, Buffer.alloc(4096)],
    [2, health],
  ]);
}
