import { BUFFERED_FIO } from '../../support/confined-host.ts';
import { scanOn } from '../../support/steps.ts';
import { startFreeBsd } from './host.ts';
import { bsdDisk } from './transcripts.ts';

/** A host with the drive ada0, as it was listed when the user confirmed it. `prepare` comes before the app connects. */
export async function confirmed(more = {}, mode = 'thorough', prepare = (_bsd) => {}) {
  const disk = bsdDisk('ada0', more);
  const bsd = await startFreeBsd([disk, bsdDisk('ada1')]);
  prepare(bsd);
  const listed = await bsd.drive('SNADA0');
  const scan = scanOn(bsd.host, listed, mode);
  function put(change) {
    const image = Buffer.alloc(disk.bytes);
    change(image);
    bsd.write('ada0', image);
  }
  const signatures = async () => (await bsd.host.probe(listed)).signatures;
  return { ...bsd, disk, listed, scan, name: scan.name, run: scan.run, put, signatures };
}

/** FreeBSD's fio has no --disk_util. */
export const withBufferedFio = (bsd) =>
  bsd.replaceTool('fio', `case "$*" in *disk_util*) exit 1 ;; esac\n${BUFFERED_FIO}`);
