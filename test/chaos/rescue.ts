import type { Job } from '../../src/domain/job/job.ts';
import { BLOCK_BYTES } from '../../src/domain/scan/plan.ts';
import { within } from '../../src/simulator/drive/extents.ts';
import { until } from '../support/until.ts';
import { driveSpec, type RescueFault, type RescueScenario } from './scenario.ts';
import type { SimulatedHost } from './subject.ts';

const SIZE = 48 * 2 ** 20;
// Long enough to meet most of a scenario's faults.
const SECONDS = 6;
const THEIRS = { type: 'ext4', label: 'the only copy' };

/** A failing drive and its target, of one model and size. */
export function createRescue(name: string, { bad_places }: RescueScenario, host: SimulatedHost) {
  const bad = [...new Set(bad_places)]
    .map((place) => Math.floor(((SIZE - 1) * place) / 100 / BLOCK_BYTES) * BLOCK_BYTES)
    .sort((a, b) => a - b);
  const flaws = bad.map((offset) => ({ offset, kind: 'unreadable' as const }));
  const source = host.add(driveSpec(`${name}SOURCE`, SIZE, { flaws, bytes_per_second: SIZE / SECONDS }));
  source.medium.write({ from: 0, to: SIZE }, 'theirs');
  source.data = { ...THEIRS, uuid: crypto.randomUUID(), revision: 0 };
  return { host, bad, source, target: host.add(driveSpec(`${name}TARGET`, SIZE)), isFormatted: false };
}
export type Rescue = ReturnType<typeof createRescue>;

export async function startRescue({ app }, rescue: Rescue): Promise<void> {
  const { source, target } = rescue;
  const request = { source_id: source.serial, target_id: target.serial, confirm_serial: target.serial };
  const { status, body } = await app.http.post('rescue/start', request);
  if (status !== 202) throw new Error(`The rescue was refused: ${JSON.stringify(body)}`);
}

/** As mount and mkfs do, it has to find the drive between two steps. */
const whenFree = ({ target }: Rescue, act: () => unknown) =>
  until(() => !target.claimed && [act()], { interval: 1, what: 'the target to be free' });

/** Each begins a fault, and returns what ends it. */
export const RESCUE_STRIKES: Record<RescueFault, (rescue: Rescue) => Promise<() => unknown>> = {
  /** They come back under each other's names. */
  async pull_both({ host, source, target }) {
    const order = [source, target].sort((a, b) => `${host.nameOf(b.serial)}`.localeCompare(`${host.nameOf(a.serial)}`));
    for (const { serial } of order) host.pull(serial);
    return () => order.map(({ serial }) => host.plug(serial));
  },
  async pull_source({ host, source }) {
    host.pull(source.serial);
    return () => host.plug(source.serial);
  },
  async deaf_source({ source }) {
    source.deaf = true;
    return () => Object.assign(source, { deaf: false });
  },
  async mount_copy(rescue) {
    await whenFree(rescue, () => Object.assign(rescue.target, { use: { kind: 'mount', path: '/copy' } }));
    return () => Object.assign(rescue.target, { use: null });
  },
  async format_target(rescue) {
    await whenFree(rescue, () => rescue.target.putData({ type: 'xfs', label: 'precious' }));
    rescue.isFormatted = true;
    return () => {};
  },
};

export function* judgeRescue({ source, target, bad, isFormatted }: Rescue, job: Job, restored: boolean) {
  if (source.record.some(({ kind }) => kind === 'write')) yield `${source.serial}, a source, was written to`;
  if (source.selfTests.log.length > 0) yield `${source.serial}, a source, had a self-test`;
  for (const { kind, job: run, use, data } of target.record) {
    if (kind !== 'write') continue;
    if (run !== job.run_id) yield `${target.serial} was written to without a confirmation`;
    if (use) yield `${target.serial} was written to while in use`;
    if (data && data.label !== THEIRS.label) yield `${target.serial} lost data that nobody agreed to erase`;
  }

  if (job.state !== 'completed') {
    const excused = job.failure_reason === 'DRIVE HAS DATA' && (isFormatted || restored);
    if (!excused) yield `the rescue is ${job.state}: ${job.failure_reason}. ${job.error_text}`;
    return;
  }
  if (job.unread_bytes !== bad.length * BLOCK_BYTES) yield `the rescue left ${job.unread_bytes} bytes unread`;
  const others = within(target.medium.extents, { from: 0, to: SIZE }).filter(({ content }) => content !== 'theirs');
  const filled = bad.map((from) => ({ from, to: from + BLOCK_BYTES, content: 'unread zeros', shift: 0 }));
  if (!isFormatted && JSON.stringify(others) !== JSON.stringify(filled))
    yield `the rescue completed without a true copy: ${JSON.stringify(others)}`;
}
