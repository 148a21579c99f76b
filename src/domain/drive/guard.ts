import { z } from 'zod';
import { formatNumber } from '../format.ts';
import type { UnknownReason } from '../job/job.ts';
import { LOCKED, UNLOCK } from '../smart/cautions.ts';
import { describeUse, formatProblem } from './availability.ts';
import type { HostDrive, Use } from './block-device.ts';
import { describeContents } from './contents.ts';
import { identitySchema, sameIdentity } from './identity.ts';
import { sameSerial, unitName } from './names.ts';

/** What the user agreed to. `signatures` is null if that wasn't a surface scan, and then nothing may be written. */
export const confirmationSchema = z.object({
  identity: identitySchema,
  /** Every namespace has one, and a LUN that shares its serial. */
  unit: z.string().nullable().default(null),
  sector_bytes: z.number(),
  signatures: z.array(z.string()).nullable(),
});

export type Confirmation = z.infer<typeof confirmationSchema>;

export function confirm(drive: HostDrive, signatures: string[] | null): Confirmation {
  const { unit } = drive.device;
  return {
    identity: identitySchema.parse(drive),
    unit: unit?.kind === 'namespace' ? unitName(unit) : drive.unit,
    sector_bytes: drive.sector_bytes,
    signatures,
  };
}

export function isConfirmed(drive: HostDrive, { identity, unit }: Confirmation): boolean {
  const otherUnit = unit && drive.device.unit && unitName(drive.device.unit) !== unit;
  return drive.identified && sameIdentity(drive, identity) && !otherUnit;
}

/** A look at the drive itself, where the inventory has only the host's records. */
export interface Probe {
  /** Something holds it exclusively. */
  busy: boolean;
  /** A use that TrueNAS knows of. */
  use?: Use;
  /** Each is "PARTITION:OFFSET:TYPE:UUID". */
  signatures: string[];
}

export interface Objection {
  reason: UnknownReason;
  text: string;
}

export const BUSY = 'Something on the host holds it exclusively. Find that with lsblk or lsof, and stop it.';

export const objection = (
  reason: UnknownReason,
  drive: Pick<HostDrive, 'serial' | 'devname'>,
  text: string,
): Objection => ({
  reason,
  text: `${drive.serial || 'The drive'} (${drive.devname}): ${text}`,
});

/** Whether the inventory alone rules out writing to the drive. */
export function objectToListing(drive: HostDrive): Objection | null {
  if (drive.availability === 'in_use') return objection('DRIVE IN USE', drive, drive.availability_reason);
  if (drive.availability === 'unusable') return objection('DRIVE UNUSABLE', drive, drive.availability_reason);
  return null;
}

/** A drive that has data, is in use or is write-protected can still be read. */
export function objectToReading(drive: HostDrive): Objection | null {
  const problem = formatProblem(drive.device);
  return problem ? objection('DRIVE UNUSABLE', drive, problem) : null;
}

export const lockedDrive = (drive: HostDrive): Objection => objection('DRIVE UNUSABLE', drive, `${LOCKED} ${UNLOCK}`);

export function objectToSerials(drive: HostDrive, typed: string[]): Objection | null {
  if (typed.some((serial) => sameSerial(serial, drive.serial))) return null;
  return objection('NOT CONFIRMED', drive, 'This would erase the drive, and its serial was not given to confirm that.');
}

export function objectToUse(drive: HostDrive, { use, busy }: Probe): Objection | null {
  return use || busy ? objection('DRIVE IN USE', drive, use ? describeUse(use) : BUSY) : null;
}

/** `allowed` are the signatures that may be erased. */
export function objectToProbe(drive: HostDrive, probe: Probe, allowed: string[]): Objection | null {
  const others = probe.signatures.filter((signature) => !allowed.includes(signature));
  return objectToUse(drive, probe) ?? (others.length > 0 ? newData(drive, others) : null);
}

export function unconfirmedData(drive: HostDrive, signatures: string[]): Objection {
  const contents = drive.device.contents.length > 0 ? drive.device.contents : describeSignatures(signatures);
  return objection('DRIVE HAS DATA', drive, describeContents(contents));
}

const LEFT_ALONE =
  'It was left as it is. If it may be erased, continue the job or start again, with erase_existing_data.';

export function newData(drive: HostDrive, signatures: string[]): Objection {
  const found = [...new Set(describeSignatures(signatures))].join(', ');
  return objection(
    'DRIVE HAS DATA',
    drive,
    `It holds data that was not there when the burn-in was confirmed: ${found}. ${LEFT_ALONE}`,
  );
}

/** `offsets` are the places, `of` all that were read, that don't hold the scan's own data. */
export function goneMarks(drive: HostDrive, { offsets, of }: { offsets: number[]; of: number }): Objection {
  const places = `${formatNumber(offsets.length)} of ${formatNumber(of)} places, the first at byte ${formatNumber(offsets[0] ?? 0)}`;
  return objection(
    'DRIVE HAS DATA',
    drive,
    `It may have been used while the scan was stopped, though it shows no signature: the scan's own marks are missing in ${places}. ${LEFT_ALONE}`,
  );
}

export function describeSignatures(signatures: string[]): string[] {
  const types = signatures.map((signature) => signature.split(':')[2]).filter((type) => type !== 'contents');
  return types.length > 0 ? types.map((type) => `a signature of type ${type}`) : ['changed contents'];
}
