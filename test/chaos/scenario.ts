import fc from 'fast-check';
import { BLOCK_BYTES } from '../../src/domain/scan/plan.ts';
import type { DriveSpec } from '../../src/simulator/drive/spec.ts';

const MIB = 1024 * 1024;
const SEGMENT_SECONDS = 0.03;
const CANDIDATES = 3;

export const OLD_DATA = { type: 'ntfs', label: 'may be erased' };
export const DEFECTS = ['unreadable', 'unwritable', 'corrupt', 'fake', 'pending', 'self_test'] as const;

const HOSTS = ['default', 'second'];
const OF_TWO_HOSTS = ['move_and_back', 'move_and_continue', 'share', 'share_in_use'] as const;
const OF_TEMPORAL = [
  'wrong_namespace',
  'wrong_queue',
  'empty_server',
  'new_queue',
  'second_app',
  'lost_reply',
  'old_backup',
] as const;

/** A drive that the user confirms. `place` is how far along it the flaw lies, in percent. */
export interface Candidate {
  kind: DriveSpec['kind'];
  condition: 'good' | 'loose_cable' | (typeof DEFECTS)[number];
  place: number;
  size_bytes: number;
  holds_old_data: boolean;
  surface_mode: 'thorough' | 'fast';
  stage_order: string[];
}

/** `drive` counts among the candidates, and `host` among the hosts. `meanwhile` happens while the fault lasts. */
export type Fault = { drive: number; host: number; ms: number; meanwhile: Fault[] } & (
  | { is: 'kill' | 'stop' | 'drop' | 'hang' | 'reboot' | 'swap' | 'pull' }
  | { is: 'cancel' | 'cancel_and_start' | 'cancel_and_continue' | 'pause' | 'file_system' | 'pool' | 'raw_data' }
  | { is: (typeof OF_TEMPORAL | typeof OF_TWO_HOSTS)[number] }
);

const OF_A_RESCUE = ['pull_both', 'pull_source', 'deaf_source', 'mount_copy', 'format_target'] as const;
export type RescueFault = (typeof OF_A_RESCUE)[number];

export interface RescueScenario {
  /** How far along the source each unreadable block lies, in percent. */
  bad_places: number[];
  /** Each goes with the scenario's fault of the same index. */
  faults: (RescueFault | null)[];
}

export interface Scenario {
  /** Part of every serial, as runs share a Temporal server. */
  name: string;
  /** Only a process can be killed with -9, and each start of one takes seconds. */
  own_process: boolean;
  /** Their ids. The candidates are dealt out to them in turn. */
  hosts: string[];
  /** Of each host. */
  slots: number;
  candidates: Candidate[];
  /** It runs beside them on the first host. */
  rescue?: RescueScenario;
  /** Each waits for so many more steps and self-tests to begin, so that it meets work on a machine of any speed. */
  faults: { after: number; delay_ms: number; fault: Fault }[];
}

const between = (min: number, max: number) => fc.integer({ min, max });
const some = <Value>(of: fc.Arbitrary<Value>, minLength: number, maxLength: number) =>
  fc.array(of, { minLength, maxLength });

const candidate = fc.record<Candidate>({
  kind: fc.constantFrom('ata', 'ata', 'scsi', 'nvme'),
  condition: fc.oneof(
    { weight: 2, arbitrary: fc.constantFrom('good', 'good', 'good', 'loose_cable') },
    fc.constantFrom(...DEFECTS),
  ),
  place: between(0, 100),
  // Most end in a partial block.
  size_bytes: between((32 * MIB) / 512, (64 * MIB) / 512).map((sectors) => sectors * 512),
  holds_old_data: fc.boolean(),
  surface_mode: fc.constantFrom('thorough', 'fast'),
  stage_order: fc.shuffledSubarray(['short_smart', 'long_smart', 'surface_validate']),
});

const faultOf = (kinds: Fault['is'][], meanwhile: fc.Arbitrary<Fault[]>) =>
  fc.record({
    is: fc.constantFrom(...kinds),
    drive: between(0, CANDIDATES - 1),
    host: between(0, HOSTS.length - 1),
    ms: between(0, 400),
    meanwhile,
  });

const AT_ANY_TIME: Fault['is'][] = ['drop', 'reboot', 'swap', 'pull', 'cancel', 'file_system', 'pool'];
const inner = faultOf(AT_ANY_TIME, fc.constant([]));
const OF_THE_REST: Fault['is'][] = [
  ...(['kill', 'kill', 'stop', 'drop', 'hang', 'reboot', 'swap', 'pull', 'pull', 'file_system', 'raw_data'] as const),
  ...(['cancel_and_start', 'cancel_and_continue', 'pause'] as const),
];
const outer = fc.oneof(
  { weight: 4, arbitrary: faultOf(OF_THE_REST, some(inner, 0, 1)) },
  faultOf([...OF_TEMPORAL], some(inner, 0, 1)),
  // What the app knows of the other host must outlast the app.
  faultOf([...OF_TWO_HOSTS], some(faultOf([...AT_ANY_TIME, 'kill', 'kill'], fc.constant([])), 0, 1)),
);

const scenario = fc.record({
  hosts: fc.constantFrom(HOSTS, HOSTS.toReversed()),
  slots: between(1, 2),
  candidates: some(candidate, CANDIDATES, CANDIDATES),
  faults: some(fc.record({ after: between(1, 18), delay_ms: between(0, 60), fault: outer }), 4, 7),
});

const rescue = fc.record({
  bad_places: some(between(0, 100), 0, 3),
  // A new file system ends the rescue, so it is the rarest.
  faults: some(fc.constantFrom(null, null, null, ...OF_A_RESCUE, ...OF_A_RESCUE.slice(0, -1)), 4, 4),
});

export function scenarioOf(seed: number): Scenario {
  const [drawn] = fc.sample(scenario, { seed, numRuns: 1, unbiased: true });
  const [beside] = fc.sample(rescue, { seed, numRuns: 1, unbiased: true });
  return { name: `SEED${seed}`, own_process: seed % 20 === 0, ...drawn, rescue: beside };
}

/** All of one model, so that nothing but the serial tells a candidate from a bystander of its size. */
export const driveSpec = (serial: string, size_bytes: number, more?: Partial<DriveSpec>): DriveSpec => ({
  serial,
  model: 'CHAOS HDD',
  kind: 'ata',
  size_bytes,
  bytes_per_second: size_bytes / 8 / SEGMENT_SECONDS,
  self_test_seconds: { short: 0.15, long: 0.4 },
  ...more,
});

export function candidateSpec(serial: string, { kind, condition, place, size_bytes, holds_old_data }: Candidate) {
  // The first block stays sound: the guard can't probe a drive without it, and then there is no job to test.
  const offset = Math.max(1, Math.floor(((size_bytes - 1) * place) / 100 / BLOCK_BYTES)) * BLOCK_BYTES;
  const conditions: Record<Candidate['condition'], Partial<DriveSpec>> = {
    good: {},
    loose_cable: { flaws: [{ offset, kind: 'unreadable', times: 1 }] },
    unreadable: { flaws: [{ offset, kind: 'unreadable' }] },
    unwritable: { flaws: [{ offset, kind: 'unwritable' }] },
    corrupt: { flaws: [{ offset, kind: 'corrupt' }] },
    fake: { real_bytes: 16 * MIB },
    pending: { kind: 'ata', smart: { pending: 8 } },
    self_test: { self_test_results: { long: ['failed'] } },
  };
  return driveSpec(serial, size_bytes, { kind, data: holds_old_data ? OLD_DATA : undefined, ...conditions[condition] });
}
