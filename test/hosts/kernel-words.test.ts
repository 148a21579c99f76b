import { expect, test } from 'vitest';
import { parseHiddenArea } from '../../src/parsers/hidden-area.ts';
import { isLinkTrouble, isTrouble, linesAbout } from '../../src/parsers/kernel-log.ts';

test.each([
  ['an HPA', ' max sectors   = 1000/1200, HPA is enabled', { hpa: 200, dco: 0 }],
  ["ACS-3's kind", ' max sectors   = 1000/1200, ACCESSIBLE MAX ADDRESS enabled', { hpa: 200, dco: 0 }],
  ['a DCO', ' max sectors   = 1000/1000, HPA is disabled\n\tReal max sectors: 3000', { hpa: 0, dco: 2000 }],
  ["the kernel's word", '[1.5] ata3.00: HPA detected: current 1000, native 1063', { hpa: 63, dco: 0 }],
  ["camcontrol's", 'Host Protected Area (HPA)      yes      yes     1000/1500', { hpa: 500, dco: 0 }],
  ['none', ' max sectors   = 1000/1000, HPA is disabled\n\tReal max sectors: 1000', null],
  ["a bridge's nonsense", ' max sectors   = 0/1, HPA setting seems invalid\n\tReal max sectors: 1', null],
  ["an old hdparm's overflow", '\tReal max sectors: 18446744072344861488', null],
  ['a reply with a bad checksum', 'DCO Checksum FAILED!\n\tReal max sectors: 3000', null],
  ['an earlier drive on the port', '[1.5] ata3.00: HPA detected: current 900, native 1063', null],
])('a hidden area: %s', (_, text, sectors) => {
  const bytes = sectors && { hpa: sectors.hpa * 512, dco: sectors.dco * 512 };
  expect(parseHiddenArea(text, { size_bytes: 512_000, sector_bytes: 512 })).toEqual(bytes);
});

test.each([
  ['ata3', 'ata3.00: exception Emask 0x10 SAct 0x0 SErr 0x280100 action 0x6 frozen', 'link'],
  ['ata3', 'ata3: limiting SATA link speed to 3.0 Gbps', 'link'],
  ['ata3', 'ata3: SATA link up 6.0 Gbps (SStatus 133 SControl 300)', 'harmless'],
  ['ata3', 'ata31: hard resetting link', 'other'],
  ['usb 2-1', 'usb 2-1: reset SuperSpeed USB device number 2 using xhci_hcd', 'link'],
  ['usb 2-1', 'usb 2-1.4: USB disconnect, device number 5', 'other'],
  ['nvme0', 'nvme nvme0: I/O 12 QID 3 timeout, reset controller', 'link'],
  ['nvme0n1', 'critical medium error, dev nvme0n1p2, sector 64', 'trouble'],
  ['nvme0n1', 'critical medium error, dev nvme0n12, sector 64', 'other'],
  ['sda', 'sd 0:0:4:0: [sda] tag#7 FAILED Result: hostbyte=DID_SOFT_ERROR driverbyte=DRIVER_OK', 'link'],
  ['sda', 'I/O error, dev sdaa, sector 8', 'other'],
  ['0:0:4:0', 'sd 0:0:4:0: Power-on or device reset occurred', 'trouble'],
  ['0:0:4:0', 'sd 10:0:4:0: attempting task abort!', 'other'],
  ['ada1', '(ada1:ahcich1:0:0:0): CAM status: Uncorrectable parity/CRC error', 'link'],
  ['da1', '(ada1:ahcich1:0:0:0): Retrying command', 'other'],
])('for %s, "%s" is: %s', (name, line, kind) => {
  const own = isLinkTrouble(line) ? 'link' : isTrouble(line) ? 'trouble' : 'harmless';
  expect(linesAbout([name], [line]).length > 0 ? own : 'other').toBe(kind);
});
