import { randomBytes, randomUUID } from 'node:crypto';
import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FIRST_RESCUE_CHECKPOINT } from '../../../src/domain/rescue/checkpoint.ts';
import { firstMap } from '../../../src/domain/rescue/map.ts';
import { ruleOnCopy } from '../../../src/domain/rescue/rules.ts';
import { rescueTask, workOf } from '../../../src/domain/rescue/task.ts';
import { startFreeBsd } from './host.ts';
import { bsdDisk, MIB, putGpt, putZfs } from './transcripts.ts';

/** A rescue of the pool on ada0 with no app around it, to ada1 or to an image. */
async function prepared(toImage = false) {
  const bsd = await startFreeBsd([bsdDisk('ada0'), bsdDisk('ada1')]);
  const [source, drive] = [await bsd.drive('SNADA0'), await bsd.drive('SNADA1')];
  const data = randomBytes(source.size_bytes).fill(0, 0, MIB);
  putGpt(data, 512);
  putZfs(data, MIB, 3 * MIB);
  bsd.write('ada0', data);
  const path = bsd.at('a copy.img');
  const image = toImage ? { path, identity: await bsd.host.createImage(path, data.length) } : null;
  const terms = { sector_bytes: 512, retries: 1, fill: 'zeros', continues: false, target: toImage ? null : {}, image };
  const standing = { terms, checkpoint: FIRST_RESCUE_CHECKPOINT, map: firstMap(data.length, 512, {}) };
  const name = { runId: randomUUID(), launch: 0 };

  /** One that is `lost` does its work, and the app never hears of it. */
  async function step({ lost = false } = {}) {
    const work = workOf(standing);
    name.launch++;
    const task = rescueTask(standing, work, standing.checkpoint.lost);
    await bsd.host.runStep(name, { source, target: toImage ? undefined : drive }, [], task);
    const report = await bsd.host.stepReport(name);
    if (lost) standing.checkpoint = { ...standing.checkpoint, lost };
    if (lost || report.end?.how !== 'finished') return report.end;
    const { outcome, ...next } = ruleOnCopy(standing, work, report);
    Object.assign(standing, next);
    return outcome;
  }
  async function toTheEnd() {
    for (;;) {
      const end = await step();
      if (end) return end;
    }
  }
  return { ...bsd, data, path, step, toTheEnd };
}

describe.runIf(process.platform === 'linux')("FreeBSD's rescue", () => {
  test('copies a pool, past a lost step that wrote its table', async () => {
    const { step, toTheEnd, read, data } = await prepared();
    await step();
    await step({ lost: true });
    expect(await toTheEnd()).toEqual({ state: 'completed' });
    expect([read('ada1').equals(data), read('ada0').equals(data)]).toEqual([true, true]);
  });

  test.each([
    ['where a lost step could have written', true, 'data'],
    ['anywhere else', false, 'changed'],
  ])("stops at a signature that is not the source's, %s", async (_, lost, how) => {
    const { step, read, write } = await prepared();
    await step();
    await step({ lost });
    const formatted = read('ada1');
    formatted.writeUInt16LE(0xef53, 1080);
    write('ada1', formatted);
    expect(await step()).toMatchObject({ how });
    expect(read('ada1').equals(formatted)).toBe(true);
  });

  test('writes a private image, and no file that has taken its place', async () => {
    const { step, toTheEnd, host, path, data } = await prepared(true);
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(await host.checkImage(path)).toEqual({ refused: 'exists' });
    await expect(host.createImage(path, 1)).rejects.toThrow('File exists');
    await step();
    renameSync(path, `${path}.kept`);
    writeFileSync(path, Buffer.alloc(data.length));
    expect(await step()).toEqual({ how: 'waits', detail: 'image' });
    renameSync(`${path}.kept`, path);
    expect(await toTheEnd()).toEqual({ state: 'completed' });
    expect(readFileSync(path).equals(data)).toBe(true);
  });
});
