import type { BlockDevice } from '../domain/drive/block-device.ts';

/** What the scripts' `is_same_drive` knows a drive by, in the order of its arguments. */
export const recognitionOf = ({ name, fingerprint, serial, serial_from_smart, smart_type }: BlockDevice) =>
  [name, fingerprint, serial_from_smart ? serial : '', smart_type ?? ''] as const;
