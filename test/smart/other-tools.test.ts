import { describe, expect, test } from 'vitest';
import { fieldReport, inspected, summary } from './samples.ts';

describe("CrystalDiskInfo's text", () => {
  const pending = fieldReport('crystaldiskinfo-pending');
  const healthy = pending.replace('000000000018', '000000000000').replace('Caution', 'Good');
  const withRow = (row, text = healthy) => text.replace('C2 _33', `${row}\r\nC2 _33`);
  const nvme = (raw = {}) => {
    const rows = Object.entries({ 1: 0, 2: 304, 3: 100, 4: 10, 5: 3, 12: 2331, 14: 0, 15: 9, ...raw }).map(
      ([id, value]) => `${Number(id).toString(16).padStart(2, '0')} ${value.toString(16).padStart(12, '0')} 温度`,
    );
    return healthy.replace(/ID Cur[\s\S]*/, `ID RawValues(6) Attribute Name\r\n${rows.join('\r\n').toUpperCase()}\r\n`);
  };

  test('gives the readings', () => {
    expect(inspected(pending)).toMatchObject({
      ...{ kind: 'ata', model: 'EXAMPLE HD-8000', serial: 'EX000005', capacity_bytes: 4_000_700_000_000 },
      ...{ temperature_c: 33, reallocated: 0, pending: 24, offline_uncorrectable: 0, crc_errors: null },
    });
    expect(inspected(nvme())).toMatchObject({ kind: 'nvme', spare_percent: 100, wear_percent: 3, media_errors: 0 });
  });

  test.each([
    ['a healthy disk', healthy, 'pass'],
    ['another language', healthy.replace('Good', '正常').replace('hours', '時間'), 'pass'],
    ['UTF-16', Buffer.from(`\ufeff${pending}`, 'utf16le'), 'fail PENDING SECTORS'],
    ['its dumps after the table', `${healthy}-- IDENTIFY_DEVICE -----\r\n000: 0040 3FFF C837\r\n`, 'pass'],
    ['an attribute at its threshold', withRow('03 _20 _20 _21 000000000000 Spin-Up Time'), 'fail SMART HEALTH'],
    ['a bad status', healthy.replace('Good', 'Bad'), 'fail SMART HEALTH'],
    [
      'heat alone',
      withRow('BE _43 _43 _45 000039140039 Airflow Temperature', healthy.replace('Good', 'Bad')),
      'warn attribute_190',
    ],
    ['spent life', healthy.replace('Good', 'Bad (0 %)'), 'warn wear'],
    ['helium', withRow('16 _61 _61 _25 00000000003D Heliumstand'), 'warn helium'],
    ['a shingled model', healthy.replaceAll('EXAMPLE HD-8000', 'WDC WD40EFAX-68JH4N0'), 'warn shingled'],
    ["an MX500's flicker", pending.replaceAll('EXAMPLE HD-8000', 'CT500MX500SSD1').replace('0018', '0001'), 'pass'],
    ['a placeholder', pending.replace('000000000018', '000064646464'), 'pass'],
    ['raw values of seven bytes', pending.replace(/ ([\dA-F]{12}) /g, ' 00$1 '), 'fail PENDING SECTORS'],
    ['no thresholds', pending.replace(/ _\S\d 0/g, ' --- 0'), 'fail PENDING SECTORS'],
    ['a healthy NVMe drive', nvme(), 'pass'],
    ['its media errors', nvme({ 14: 26 }), 'fail UNCORRECTABLE SECTORS'],
    ['its spare', nvme({ 3: 4 }), 'fail SMART HEALTH'],
    ['its heat', nvme({ 1: 2 }), 'warn nvme_temperature'],
  ])('%s', (_, text, expected) => expect(summary(text)).toBe(expected));

  test('several disks are refused, and one of them, cut out, is read', () => {
    const second = pending.slice(pending.indexOf('           Model'));
    expect(summary(healthy + second)).toMatch(/^unknown .*more than one report.*one drive/);
    expect(summary(second)).toBe('fail PENDING SECTORS');
  });
});

describe('nvme smart-log', () => {
  const text = fieldReport('nvme-cli-media-errors').replace(': 7', ': 0');
  const log = { critical_warning: 0, temperature: 311, avail_spare: 100, spare_thresh: 10, percent_used: 3 };
  const json = (more) => JSON.stringify({ ...log, power_on_hours: '2,104', media_errors: 0, ...more }, null, 2);

  test.each([
    text,
    text.replace('38 °C (311 K)', '38 C').replace('2104', '2,104').replace(/ +:/g, '\t\t:'),
    text.replace('38 °C', '100 °F'),
    text.replace('38 °C (311 K)', '38°C'),
    json({}),
    JSON.stringify(JSON.parse(json({ critical_warning: { value: 0 }, power_on_hours: 2104 }))),
  ])('form %# gives the readings', (input) => {
    const readings = { temperature_c: 38, power_on_hours: 2104, wear_percent: 3, spare_percent: 100, media_errors: 0 };
    expect(inspected(input)).toMatchObject({ verdict: 'pass', kind: 'nvme', ...readings });
  });

  test.each([
    ['a critical warning', text.replace(': 0', ': 0x4'), 'fail SMART HEALTH'],
    ['heat', text.replace(': 0', ': 0x2'), 'warn nvme_temperature'],
    ['little spare', text.replace('100%', '4%'), 'fail SMART HEALTH'],
    ['the error mode in id-ctrl', `sn : S1\nmn : SAMSUNG\nfr : ERRORMOD\n${text}`, 'fail SMART HEALTH'],
    ['media errors in JSON', json({ media_errors: '1200' }), 'fail UNCORRECTABLE SECTORS'],
    ["smartctl's report of the same drive", fieldReport('nvme-worn-out') + text, 'warn wear'],
  ])('%s', (_, input, expected) => expect(summary(input)).toBe(expected));

  test.each([
    [text + text, /more than one/],
    [fieldReport('healthy-nvme') + fieldReport('nvme-cli-media-errors'), /more than one/],
    [text.split('media_errors')[0], /cut short.*nvme smart-log/],
    [json({}).slice(0, -3), /cut short.*nvme smart-log/],
  ])('input %# is refused', (input, cause) => expect(summary(input)).toMatch(cause));
});
