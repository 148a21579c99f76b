// Small smartctl outputs, in its layout, for drives that don't exist.

const BANNER =
  'smartctl 7.4 2023-08-01 r5530 [x86_64-linux-6.1.0] (local build)\n\n=== START OF INFORMATION SECTION ===';
const NAMES = { 5: 'Reallocated_Sector_Ct', 9: 'Power_On_Hours', 194: 'Temperature_Celsius' };
const CLEAN = { 5: 0, 9: 30, 194: 31, 197: 0, 198: 0, 199: 0 };

/** `raw` gives an attribute's raw value, or its [name, normalised value, raw value]. */
export function ataText({ raw = {}, status = 0, log = [], serial = 'ZT0001AA' } = {}) {
  const rows = Object.entries({ ...CLEAN, ...raw }).map(([id, given]) => {
    const [name, value, text] = Array.isArray(given) ? given : [NAMES[id] ?? 'Some_Attribute', 100, given];
    return `${id.padStart(3)} ${name.padEnd(23)} 0x0032   ${value}   100   000    Old_age   Always       -       ${text}`;
  });
  const tests = [
    'Num  Test_Description    Status                  Remaining  LifeTime(hours)  LBA_of_first_error',
    ...log,
  ];
  return `${BANNER}
Device Model:     ST8000TEST
Serial Number:    ${serial}
User Capacity:    8,001,563,222,016 bytes [8.00 TB]

SMART overall-health self-assessment test result: PASSED

General SMART Values:
Self-test execution status:      ( ${status})\tSee above.

ID# ATTRIBUTE_NAME          FLAG     VALUE WORST THRESH TYPE      UPDATED  WHEN_FAILED RAW_VALUE
${rows.join('\n')}

SMART Self-test log structure revision number 1
${log.length > 0 ? tests.join('\n') : 'No self-tests have been logged.'}

Selective Self-tests/Logging not supported

`;
}

export const scsiText = ({ uncorrected = 0, info = '', tests = 'No Self-tests have been logged' } = {}) => `${BANNER}
Vendor:               ACME
Product:              SAS4000
User Capacity:        4,000,787,030,016 bytes [4.00 TB]
Serial number:        SAS00001
${info}
SMART Health Status: OK

Current Drive Temperature:     36 C
Drive Trip Temperature:        40 C

Elements in grown defect list: 0

Error counter log:
read:          0        0         0         0          0         12.500           0
write:         0        0         0         0          0         10.000           0
verify:        0        0         0         0          0          1.000           ${uncorrected}

Non-medium error count:        0

${tests}

Long (extended) Self-test duration: 30000 seconds [8.3 hours]

`;

export const nvmeText = ({ errors = '0' } = {}) => `${BANNER}
Model Number:                       Acme NV1
Serial Number:                      NV000001
Optional Admin Commands (0x0006):   Format Frmw_DL
Warning  Comp. Temp. Threshold:     75 Celsius
Critical Comp. Temp. Threshold:     85 Celsius

SMART overall-health self-assessment test result: PASSED

SMART/Health Information (NVMe Log 0x02)
Critical Warning:                   0x00
Temperature:                        41 Celsius
Available Spare:                    93%
Percentage Used:                    12%
Media and Data Integrity Errors:    ${errors}
Error Information Log Entries:      0

Self-tests not supported

`;

export const farmText = (hours, serial = 'ZT0001AA') =>
  `Seagate Field Access Reliability Metrics log (FARM) (GP Log 0xa6)\n\t\tSerial Number: ${serial}\n\t\tPower on Hours: ${hours}\n`;

export const json = (protocol, keys, { exit_status = 0, text = '' } = {}) =>
  JSON.stringify({ smartctl: { exit_status, output: text.split('\n') }, device: { protocol }, ...keys }, null, 2);

export const ataJson = (raw = {}, keys = {}, smartctl = {}) => {
  const table = Object.entries({ ...CLEAN, ...raw }).map(([id, text]) => ({
    id: Number(id),
    raw: { string: `${text}` },
  }));
  const drive = { model_name: 'ST8000TEST', smart_status: { passed: true }, ata_smart_attributes: { table } };
  return json('ATA', { ...drive, ...keys }, smartctl);
};
