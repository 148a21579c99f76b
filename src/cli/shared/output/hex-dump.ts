const WIDTH = 16;

function rowOf(bytes: Buffer): string {
  const pairs = [...bytes].map(
    (byte, index) => `${index === WIDTH / 2 ? ' ' : ''}${byte.toString(16).padStart(2, '0')}`,
  );
  return `${pairs.join(' ').padEnd(3 * WIDTH)}  |${bytes.toString('latin1').replace(/[^ -~]/g, '.')}|`;
}

/** As `hexdump -C` has it: a `*` for rows that repeat the one above, and the end's offset last. */
export function hexDump(bytes: Buffer, firstOffset = 0): string[] {
  const label = (offset: number) => (firstOffset + offset).toString(16).padStart(8, '0');
  const lines: string[] = [];
  let above = '';
  for (let offset = 0; offset < bytes.length; offset += WIDTH) {
    const row = rowOf(bytes.subarray(offset, offset + WIDTH));
    if (row !== above) lines.push(`${label(offset)}  ${row}`);
    else if (lines.at(-1) !== '*') lines.push('*');
    above = row;
  }
  return [...lines, label(bytes.length)];
}
