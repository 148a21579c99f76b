import { randomUUID } from 'node:crypto';
import { FIRST_CHECKPOINT } from '../../../src/domain/scan/checkpoint.ts';
import { planScan } from '../../../src/domain/scan/plan.ts';
import { taskFor } from '../../../src/domain/scan/task.ts';
import { pathOf, startFreeBsd } from './host.ts';
import { bsdDisk } from './transcripts.ts';

/** A host with the drive ada0, as it was listed when the user confirmed it. `prepare` comes before the app connects. */
export async function confirmed(more = {}, mode = 'thorough', prepare = (_bsd) => {}) {
  const disk = bsdDisk('ada0', more);
  const bsd = await startFreeBsd([disk, bsdDisk('ada1')]);
  prepare(bsd);
  const listed = await bsd.drive('SNADA0');
  const scan = {
    plan: planScan(disk.bytes, mode),
    checkpoint: FIRST_CHECKPOINT,
    bad: [],
    unreadable: [],
    threshold: 0,
  };
  const name = { runId: randomUUID(), launch: 0 };
  async function run(step = scan.plan.steps[1], signatures = []) {
    name.launch++;
    await bsd.host.runStep(name, listed, signatures, taskFor(scan, step, name.runId));
    return bsd.host.stepReport(name);
  }
  function put(change) {
    const image = Buffer.alloc(disk.bytes);
    change(image);
    bsd.write('ada0', image);
  }
  const signatures = async () => (await bsd.host.probe(listed)).signatures;
  return { ...bsd, disk, listed, scan, name, run, put, signatures };
}

/** The folder's file system may have no direct I/O. FreeBSD's fio has no --disk_util. */
export function withBufferedFio(bsd) {
  const buffered = 'for option; do shift; [ "$option" = --direct=1 ] || set -- "$@" "$option"; done';
  bsd.replaceTool('fio', `case "$*" in *disk_util*) exit 1 ;; esac\n${buffered}\nexec ${pathOf('fio')} "$@"`);
}
