/** Text from the bytes of a file, as any editor or shell saves it. */
export function decodeSaved(bytes: Uint8Array): string {
  const wide = utf16Order(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  const text = new TextDecoder().decode(bytes);
  // UTF-8 with a stray byte still has whole characters beyond ASCII; a code page has next to none.
  if (!text.includes('\ufffd') || /[\u0080-\ufffc]/.test(text)) return text;
  // Which code page it is doesn't matter: outside ASCII smartctl prints only the marks between groups of digits.
  return new TextDecoder('windows-1252').decode(bytes.map((byte) => (byte === 0xff ? 0x20 : byte)));
}

function utf16Order(bytes: Uint8Array): string | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // With no byte-order mark, ASCII still leaves a zero in every other byte.
  const sample = bytes.subarray(0, 400);
  const zeros = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > sample.length / 4) return 'utf-16le';
  return zeros(0) > sample.length / 4 ? 'utf-16be' : null;
}
