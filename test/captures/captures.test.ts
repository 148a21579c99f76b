import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { smartReportSchema } from '../../src/domain/smart/report.ts';
import { parseScan, parseSmartctl } from '../../src/parsers/smartctl.ts';
import { inspected, PASTES } from '../smart/samples.ts';

// A folder of real smartctl output: `expected.json` gives the readings of each file, and `scan/` holds scans.
const folder = process.env.SMARTCTL_CAPTURES;
const read = (name) => readFileSync(join(folder, name));
const captures = folder ? Object.entries(JSON.parse(read('expected.json').toString())) : [];

const FAILING = [
  'reallocated',
  'pending',
  'offline_uncorrectable',
  'grown_defects',
  'uncorrected_errors',
  'media_errors',
];

describe.skipIf(!folder)('real smartctl output', () => {
  test('there are captures to check', () => {
    expect(captures.length).toBeGreaterThan(0);
  });

  describe.each(captures)('%s', (name, { note, ...expected }) => {
    test('is read as labelled, by inspect and from a host', () => {
      expect(inspected(read(name))).toMatchObject(expected);
      const { report } = parseSmartctl(read(name).toString());
      if (expected.kind) expect(smartReportSchema.parse(report)).toMatchObject(expected);
      else expect(report).toBeNull();
    });

    test('gets the verdict that its labels call for', () => {
      const { verdict } = inspected(read(name));
      const unhealthy = expected.health_passed === false && expected.critical_warning !== 2;
      if (unhealthy || FAILING.some((key) => expected[key] > 0)) expect(verdict).toBe('fail');
      else if (expected.temperature_c === null && FAILING.every((key) => expected[key] === null)) {
        expect(verdict).toBe('unknown');
      } else expect(expected.crc_errors > 0 ? ['warn'] : ['pass', 'warn']).toContain(verdict);
    });

    test('gives the same result when it is pasted', () => {
      const text = read(name).toString();
      const clean = inspected(text);
      expect(inspected(text.trim())).toEqual(clean);
      expect(inspected(`root@nas:~# smartctl -a /dev/sda\n${text}root@nas:~# `)).toEqual(clean);
      expect(inspected(`Is it good?\n\n\`\`\`\n${text.trim().replace(/^/gm, '    ')}\n\`\`\`\nThanks`)).toEqual(clean);
    });

    test.each(Object.entries(PASTES))('is judged alike after %s', (_, paste) => {
      const text = read(name).toString();
      const { verdict, findings } = inspected(text);
      const pasted = inspected(paste(text));
      expect(pasted.verdict, pasted.problem).toBe(verdict);
      expect(pasted.findings.map(({ key }) => key)).toEqual(findings.map(({ key }) => key));
    });

    test('never does better for being cut short', () => {
      const text = read(name).toString();
      if (inspected(text).verdict !== 'fail') return;
      const lineEnds = [...text.matchAll(/\n/g)].map(({ index }) => index + 1);
      const cuts = name.endsWith('.json') ? lineEnds.slice(0, 3) : lineEnds.flatMap((end) => [end, end - 2]);
      expect(cuts.filter((cut) => ['pass', 'warn'].includes(inspected(text.slice(0, cut)).verdict))).toEqual([]);
    });
  });

  test.each(folder ? readdirSync(join(folder, 'scan')) : [])('scan/%s lists every device', (name) => {
    const text = read(join('scan', name)).toString();
    expect(parseScan(text)).toEqual(JSON.parse(text).devices.map(({ name, type }) => ({ name, type })));
  });
});
