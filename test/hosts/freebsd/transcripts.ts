// What FreeBSD 13's tools print, written from their manuals. None of it was recorded on a real system.

export const MIB = 1024 * 1024;

/** `on` are the lines of kern.geom.conftxt below the disk's own. */
export const bsdDisk = (name, more = {}) => ({
  ...{ name, ident: `SN${name.toUpperCase()}`, descr: 'WDC WD40EFRX-68N32N0', lunid: '' },
  ...{ bytes: 4 * MIB + 512, sector: 512, mode: [0, 0, 0], on: [] },
  ...more,
});

export const geomDisk = ({ name, bytes, sector, descr, lunid, ident }, [r, w, e]) => `Geom name: ${name}
Providers:
1. Name: ${name}
   Mediasize: ${bytes} (4.0M)
   Sectorsize: ${sector}
   Stripesize: 4096
   Stripeoffset: 0
   Mode: r${r}w${w}e${e}
   descr: ${descr}${lunid && `\n   lunid: ${lunid}`}
   ident: ${ident}
   rotationrate: unknown
   fwsectors: 63
   fwheads: 16

`;

export const conftxt = (disks) =>
  disks.flatMap(({ name, bytes, sector, on }) => [`0 DISK ${name} ${bytes} ${sector} hd 16 sc 63`, ...on]).join('\n');

export const part = (name, type) => `1 PART ${name} 1048576 512 i ${name.at(-1)} o 65536 ty ${type} xs GPT xt 516e7cba`;
export const layer = (level, geom, name) => `${level} ${geom} ${name} 1048576 512`;

/** Each member is its row of the table. */
export const zpoolStatus = (pool, ...members) => `  pool: ${pool}
 state: ONLINE
config:

\tNAME          STATE     READ WRITE CKSUM
\t${pool}       ONLINE       0     0     0
\t  mirror-0    ONLINE       0     0     0
${members.map((member) => `\t    ${member}`).join('\n')}

errors: No known data errors
`;

export const FSTAT = 'USER     CMD          PID   FD MOUNT      INUM MODE         SZ|DV R/W NAME';
export const openBy = (command, pid, fd, path) =>
  `root     ${command}  ${pid}    ${fd} /dev   112 crw-r-----   ada0 rw  ${path}`;
export const SWAPINFO = 'Device          1K-blocks     Used    Avail Capacity';

export const QUIET = {
  'uname -s': 'FreeBSD',
  'id -u': '0',
  'sysctl -n kern.geom.debugflags': '0',
  'kldstat -q -m zfs': '',
  'zpool status -P': 'no pools available',
  'mount -p': 'devfs\t\t\t/dev\t\t\tdevfs\trw\t\t0 0',
  swapinfo: SWAPINFO,
  fstat: FSTAT,
  'camcontrol devlist -v': 'scbus0 on ahcich0 bus 0:',
  'smartctl --version': 'smartctl 7.2 2020-12-30 r5155 [FreeBSD 13.1-RELEASE-p9 amd64] (local build)',
  smartctl: '',
};

/** A GPT with its backup, and one partition from 1 MiB to 3 MiB. */
export function putGpt(image: Buffer, sector = 512): void {
  image.write('55aa', 510, 'hex');
  const last = image.length / sector - 1;
  for (const [header, entries] of [
    [1, 2],
    [last, last - 16384 / sector],
  ]) {
    image.write('EFI PART', header * sector);
    image.writeBigUInt64LE(BigInt(entries), header * sector + 72);
    image.writeUInt32LE(128, header * sector + 80);
    image.writeUInt32LE(128, header * sector + 84);
    image.write('ba7c6e51cf6ed6118ff800022d09712b', entries * sector, 'hex');
    image.writeBigUInt64LE(BigInt(MIB / sector), entries * sector + 32);
    image.writeBigUInt64LE(BigInt((3 * MIB) / sector - 1), entries * sector + 40);
  }
}

/** Two labels of 256 KiB at each end. Each one's configuration ends in a checksum block, at 128 KiB. */
export function putZfs(image: Buffer, from: number, to: number): void {
  for (const label of [from, from + MIB / 4, to - MIB / 2, to - MIB / 4]) {
    image.writeBigUInt64LE(0x0210da7ab10c7a11n, label + 128 * 1024 - 40);
  }
}
