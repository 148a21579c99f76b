import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inspectionSchema } from '../../src/domain/smart/inspection.ts';
import { smartReportSchema } from '../../src/domain/smart/report.ts';
import { parseSmartctl } from '../../src/parsers/smartctl.ts';
import { ataJson, ataText, nvmeText, scsiText } from './outputs.ts';
import { EXPECTED, fieldReport, inspected, PASTES } from './samples.ts';

const SAMPLES = [
  ...EXPECTED.map(([name]) => fieldReport(name)),
  ataText({ raw: { 198: 8 } }),
  scsiText({ uncorrected: 3 }),
  nvmeText({ errors: '1,421' }),
  ataJson({ 197: 2 }),
];

const place = (text, share) => Math.floor(share * text.length);
const share = fc.double({ min: 0, max: 1, noNaN: true });
const junk = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.json(),
  fc.constantFrom('\n', '-', '9'.repeat(400), '-1', '1e999'),
);
const mutation = fc.oneof(
  fc.tuple(share, fc.nat(40), junk).map(([at, length, added]) => (text) => {
    return text.slice(0, place(text, at)) + added + text.slice(place(text, at) + length);
  }),
  fc.tuple(share, share).map(
    ([from, to]) =>
      (text) =>
        text.slice(0, place(text, from)) + text.slice(place(text, to)),
  ),
  fc.tuple(fc.nat(9), junk).map(
    ([digit, added]) =>
      (text) =>
        text.replaceAll(`${digit} `, () => `${added} `),
  ),
  fc.constantFrom(...SAMPLES).map((other) => (text) => text + other),
  fc.constantFrom(...Object.values(PASTES)),
);

test('no input crashes a parser, or gives a report of another shape', () => {
  const damaged = fc
    .tuple(fc.constantFrom(...SAMPLES), fc.array(mutation, { minLength: 1, maxLength: 4 }))
    .map(([text, mutations]) => mutations.reduce((mutated, mutate) => mutate(mutated), text));
  const keys = fc.constantFrom(
    ...['smartctl', 'smart_status', 'temperature', 'zoned_device', 'nvme_self_test_log', 'scsi_self_test_0'],
    ...['ata_smart_attributes', 'ata_smart_error_log', 'ata_device_statistics', 'ata_security'],
    ...['scsi_background_scan', 'scsi_pending_defects', 'scsi_environmental_reports'],
  );
  const misshapen = fc.dictionary(keys, fc.jsonValue()).map((values) => ataJson({}, values));
  const property = fc.property(fc.oneof(fc.uint8Array(), misshapen, { arbitrary: damaged, weight: 6 }), (input) => {
    inspectionSchema.parse(inspected(input));
    smartReportSchema.nullable().parse(parseSmartctl(Buffer.from(input).toString()).report);
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 3000) });
});

// A pattern that backtracks would take hours on these, and so meet the test's time limit.
test.each([' ', '0', '1 ', '-', '\u2014', '\n', '# 1 \n', '{"', 'Error: UNC ', '5 X 0x0033 \n', '05 100 ', 'a '])(
  'a megabyte of %j in a report hangs nothing',
  (piece) => {
    const flood = piece.repeat(1_000_000 / piece.length);
    for (const [name, before] of [
      ['ata-error-log-unreadable', 'ER ST'],
      ['sas-background-scan-unrecovered', '2 2090:02'],
      ['crystaldiskinfo-pending', 'C5 100'],
      ['nvme-cli-media-errors', 'power_cycles'],
    ])
      inspectionSchema.parse(inspected(fieldReport(name).replace(before, () => `${flood}\n${before}`)));
  },
);

/** A report can end with these: smartctl was asked for no more, or the drive has no more to show. */
const COULD_BE_WHOLE = [
  /write: .* 0\n\n$/,
  /Non-medium error count: +0\s*$/,
  /No Self-tests have been logged\s*$/,
  /scan progress: 0\.00%\s*$/,
  /Recovered via rewrite in-place\s*$/,
];

test('no cut turns a failure into a pass, unless what is left could be a whole report', () => {
  const failing = SAMPLES.filter((text) => inspected(text).verdict === 'fail');
  expect(failing).toHaveLength(10);
  const passed = failing
    .flatMap((text) => Array.from(text, (_, length) => text.slice(0, length)))
    .filter((cut) => ['pass', 'warn'].includes(inspected(cut).verdict))
    .filter((cut) => !COULD_BE_WHOLE.some((end) => end.test(cut)));
  expect(passed.map((cut) => cut.slice(-40))).toEqual([]);
});
