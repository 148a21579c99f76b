// The bytes in smartctl's hex dumps. Each function gives undefined unless the command succeeded and its dump is whole.

const ROW = /^(?: ?[\da-f]{2,4} {2,5}|\d{3}-\d{3}: |[\da-f]{7}: )((?:[\da-f]{2}(?: {1,2}|$)){1,16})/;

/** The rows that `text` begins with. ATA's logs have an empty line after each page. */
function rowsOf(text: string): Buffer {
  let digits = '';
  for (const line of text.split('\n').filter(Boolean)) {
    const row = ROW.exec(line)?.[1];
    if (!row) break;
    digits += row.replaceAll(' ', '');
  }
  return Buffer.from(digits, 'hex');
}

const ofLength = (bytes: Buffer, length: number) => (bytes.length === length ? bytes : undefined);

/** From `-r ataioctl,2`, which dumps its buffer even after a failure. */
export function ataData(output: string, command: 'IDENTIFY DEVICE' | 'SMART READ ATTRIBUTE VALUES') {
  const dump = new RegExp(`^REPORT-IOCTL: .* Command=${command} returned 0\n+=+ .* DATA START .*\n([^]*)`, 'm');
  return ofLength(rowsOf(dump.exec(output)?.[1] ?? ''), 512);
}

/** From `-l gplog` or `-l smartlog`. */
export function ataLogData(output: string): Buffer | undefined {
  const [, last, rows = ''] = /^(?:General Purpose|SMART) Log 0x.*, Page 0-(\d+) .*\n(.*(?:\n.*)*)/m.exec(output) ?? [];
  return ofLength(rowsOf(rows), 512 * (Number(last) + 1));
}

/** From `-r scsiioctl,2`: the reply to the last command that begins with these bytes, and that had no error. */
export function scsiData(output: string, commandStart: string): Buffer | undefined {
  const replies = output.split(/^(?= \[.*: (?:[\da-f]{2} )+\])/m).flatMap((part) => {
    const isWanted = new RegExp(`^ \\[.*: ${commandStart} `).test(part);
    const hasFailed = /^ {2}.*status=(0x0*)?[1-9a-f]/m.test(part.replace(/CAM status=0x1,/, ''));
    const [, length, rows = ''] = /^ {2}Incoming data, len=(\d+):\n(.*(?:\n.*)*)/m.exec(part) ?? [];
    return (isWanted && !hasFailed && ofLength(rowsOf(rows), Number(length))) || [];
  });
  return replies.at(-1);
}

const NVME_IDENTIFY_BYTES = 4096;

/** From `-r nvmeioctl,2`, which puts dots for the zeros at the end. */
export function nvmeIdentifyData(output: string, of: 'controller' | 'namespace'): Buffer | undefined {
  const call = new RegExp(`^ \\[NVMe call: opcode=0x06, .*, cdw10=0x0000000${of === 'controller' ? 1 : 0}\\]`);
  const part = output.split(/^(?= \[NVMe call: )/m).find((each) => call.test(each)) ?? '';
  const [, rows = '', dots] = /^ \[NVMe call succeeded.*\n((?:.*\n)+?)( \.\.\.\n)? \]/m.exec(part) ?? [];
  const bytes = rowsOf(rows);
  return dots ? Buffer.concat([bytes], NVME_IDENTIFY_BYTES) : ofLength(bytes, NVME_IDENTIFY_BYTES);
}

/** From `-l nvmelog`. */
export function nvmeLogData(output: string): Buffer | undefined {
  const [, length, rows = ''] = /^NVMe Log 0x\w+ \((0x\w+) bytes\)\n(.*(?:\n.*)*)/m.exec(output) ?? [];
  return ofLength(rowsOf(rows), Number(length));
}

/** What smartctl said was wrong, and never a row of a dump. */
export function complaintIn(output: string): string | undefined {
  const lines = output.split('\n').filter((line) => !ROW.test(line) && !/^( |REPORT-IOCTL|A mandatory)/.test(line));
  return lines
    .find((line) =>
      /failed|does not exist|not supported|Unknown USB|Unable to|SMART Disabled|Unavailable|not found/.test(line),
    )
    ?.replace(/ \(override .*/, '')
    .replace(/\.$/, '')
    .slice(0, 200);
}
