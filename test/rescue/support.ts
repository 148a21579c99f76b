import { expect } from 'vitest';
import { within } from '../../src/simulator/drive/extents.ts';
import { MIB } from '../burnin/rig.ts';

export const SIZE = 64 * MIB;
export const unreadable = (offset, more = {}) => ({ offset, kind: 'unreadable', ...more });

/** A mapfile of ranges such as `[0, 512, '+']`, each with its size. */
export const mapfileOf = (...ranges) => ['0 ? 1', ...ranges.map((range) => range.join(' '))].join('\n');

/** The ranges of a mapfile that have this sign, each with its size. */
export const rangesIn = (mapfile, sign) =>
  [...mapfile.matchAll(/^(0x\w+) +(0x\w+) +(\S)$/gm)]
    .filter((line) => line[3] === sign)
    .map(([, from, size]) => [Number(from), Number(size)]);

/** What a simulated drive holds, as `[from, to, content]`. */
export const contentsOf = ({ medium }, to = SIZE) =>
  within(medium.extents, { from: 0, to }).map(({ from, to, content }) => [from, to, content]);

/** A source full of "theirs" under a file system, a target full of "old", and the rescue from one to the other. */
export function addPair(rig, sourceSpec = {}, targetSpec = {}) {
  const [source, target] = [rig.add(sourceSpec), rig.add(targetSpec)];
  source.sim.medium.write({ from: 0, to: source.sim.spec.size_bytes }, 'theirs');
  source.sim.data = { type: 'ext4', label: 'photos', uuid: crypto.randomUUID(), revision: 0 };
  target.sim.medium.write({ from: 0, to: target.sim.spec.size_bytes }, 'old');

  const bodyOf = (options) => ({
    source_id: source.id,
    ...(options?.image_path ? {} : { target_id: target.id, confirm_serial: target.serial }),
    ...options,
  });
  const request = (options?) => rig.app.http.post('rescue/start', bodyOf(options));
  async function start(options?) {
    const { status, body } = await request(options);
    expect(status, JSON.stringify(body)).toBe(202);
    source.jobId = body.job.id;
    return body.job;
  }
  return {
    source,
    target,
    bodyOf,
    request,
    start,
    run: (options?) => start(options).then(source.ended),
    /** Returns while the step that follows the first three eighths stands still. */
    async startHeld(options?) {
      source.sim.spec.bytes_per_second = 40 * MIB;
      source.holdWhen(({ kind, from }) => kind === 'read' && from >= 24 * MIB);
      await start(options);
      return source.reaches(() => source.sim.stalled);
    },
    map: () => rig.app.http.read(`rescue/${source.jobId}/map`),
    waits: (pattern) => source.reaches((job) => job.state === 'interrupted' && pattern.test(job.status_text)),
  };
}
