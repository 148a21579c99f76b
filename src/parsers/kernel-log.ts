const LINK_TROUBLE = [
  /resetting link|limiting SATA link speed|SATA link down|link is slow|COMRESET failed/,
  /SError:|BadCRC|ICRC|ATA bus error|exception Emask (?!0x0 \S+ \S+ SErr 0x0 )/,
  /reset \S+( Plus)?( Gen \S+)? USB device|USB disconnect/,
  /controller is down|reset(ting)? controller/i,
  /DID_(NO_CONNECT|SOFT_ERROR|RESET|TRANSPORT_\w+)|device_block|transport error|CRC error/,
];
const OTHER_TROUBLE =
  /error|fail|exception|timeout|timed out|abort|reset|offline|sense|CDB:|Retrying|Periph destroyed/i;

export const isLinkTrouble = (line: string): boolean => LINK_TROUBLE.some((pattern) => pattern.test(line));
export const isTrouble = (line: string): boolean => OTHER_TROUBLE.test(line) || isLinkTrouble(line);

/** The lines of dmesg that have one of these names, or that of a partition or an ATA device under it. */
export function linesAbout(names: string[], lines: string[]): string[] {
  if (names.length === 0) return [];
  const patterns = names.map((name) => {
    const literal = name.replace(/[^\w ]/g, '\\$&');
    if (/^ata\d/.test(name)) return `${literal}(\\.\\d+)?`;
    return /\d$/.test(name) ? `${literal}(p\\d+)?` : `${literal}\\d*`;
  });
  const named = new RegExp(`(?<![\\w:.])(${patterns.join('|')})(?!\\w|\\.\\d)`);
  return lines.filter((line) => named.test(line));
}
