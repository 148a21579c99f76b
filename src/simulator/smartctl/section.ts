import { formatBytes, formatNumber } from '../../domain/format.ts';
import type { AnySelfTest } from '../../domain/smart/report.ts';
import type { SimulatedDrive } from '../drive/drive.ts';

/** A part of smartctl's answer, both as keys and as text. */
export interface Section {
  json?: Record<string, unknown>;
  text: string[];
  /** Bits of the exit status. */
  status?: number;
}

export interface Protocol {
  name: 'ATA' | 'SCSI' | 'NVMe';
  identity(drive: SimulatedDrive): Section;
  health(drive: SimulatedDrive): Section;
  selfTests(drive: SimulatedDrive): Section;
  /** The error logs and the like. `long` is for -x. */
  logs?(drive: SimulatedDrive, long: boolean): Section;
}

export const TEST_CODES: Record<AnySelfTest, number> = { short: 1, long: 2, conveyance: 3 };
export const HEALTH_FAILING = 8;

export const fields = (width: number, values: Record<string, string | number>): string[] =>
  Object.entries(values).map(([label, value]) => `${`${label}:`.padEnd(width - 1)} ${value}`);

/** A negative width aligns to the left. */
export const columns = (widths: number[], ...cells: (string | number)[]): string =>
  cells
    .map((cell, index) => {
      const width = widths[index] ?? 0;
      return width < 0 ? String(cell).padEnd(-width) : String(cell).padStart(width);
    })
    .join(' ');

export const capacityOf = ({ spec }: SimulatedDrive): string =>
  `${formatNumber(spec.size_bytes)} bytes [${formatBytes(spec.size_bytes)}]`;

export function rotationOf(drive: SimulatedDrive): { rate?: number; text: string } {
  if (drive.spec.rotation_rate === false) return { text: '' };
  return drive.solidState ? { rate: 0, text: 'Solid State Device' } : { rate: 7200, text: '7200 rpm' };
}

/** Where a failed self-test says that it stopped. */
export const failingSector = ({ spec, sectorBytes }: SimulatedDrive): number =>
  Math.floor((spec.size_bytes * 0.93) / sectorBytes);

export const healthLine = (passed: boolean): string =>
  `SMART overall-health self-assessment test result: ${passed ? 'PASSED' : 'FAILED!'}`;
