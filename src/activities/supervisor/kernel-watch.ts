import type { HostDrive } from '../../domain/drive/block-device.ts';
import { counted } from '../../domain/format.ts';
import { slowPollMs } from '../../domain/settings/pace.ts';
import { HostError } from '../../host/host-error.ts';
import { isLinkTrouble, isTrouble, linesAbout } from '../../parsers/kernel-log.ts';
import { type KernelWatch, kernelFact } from '../../store/facts.ts';
import type { StageContext } from '../stage.ts';

// FreeBSD's lines have no time, so one alone would not mark a place.
const MARK_LINES = 3;
const MAX_LINES_AT_ONCE = 40;

const markAt = (lines: string[], end: number) => lines.slice(Math.max(0, end - MARK_LINES), end).join('\n');

/** Copies what the host's kernel logs of the drive's troubles into the job's log. It warns, and never judges. */
export function createKernelWatch({ host, store, settings, job }: StageContext) {
  let looked = false;

  function record(watch: KernelWatch, lines: string[]): void {
    const link_lines = watch.link_lines + lines.filter(isLinkTrouble).length;
    const left = lines.length - MAX_LINES_AT_ONCE;
    const shown = [...lines.slice(0, MAX_LINES_AT_ONCE), ...(left > 0 ? [`and ${counted(left, 'more line')}`] : [])];
    const warning = `The host's kernel logged trouble on the drive's link (${counted(link_lines, 'line')}, marked "kernel" in the log). Check its cable, backplane and power.`;
    store.transaction(() => {
      store.facts.set(job.id, kernelFact, { ...watch, link_lines });
      if (shown.length > 0) store.logs.append(job.id, shown.map((line) => `kernel: ${line}`).join('\n'));
      if (link_lines > 0) store.jobs.warn(job.id, 'kernel_link', warning);
    });
  }

  /** `drive` is undefined while it is missing. The `last` look of a job is a fresh one. */
  return async (drive: HostDrive | undefined, last: boolean): Promise<void> => {
    const before = store.facts.get(job.id, kernelFact);
    const names = drive?.kernel_names ?? [];
    const afresh = last || (before ? !drive && before.names.length > 0 : !looked);
    looked = true;
    const lines = await host.kernelLog(afresh ? 0 : slowPollMs(settings.current())).catch((error) => {
      if (!(error instanceof HostError)) throw error;
    });
    if (!lines) return;
    const seen = markAt(lines, lines.length);
    if (!before) return record({ seen, names, link_lines: 0 }, []);
    if (seen === before.seen && `${names}` === `${before.names}`) return;

    const place = lines.findLastIndex((_, index) => markAt(lines, index + 1) === before.seen);
    // With its place gone the host may have rebooted, and the old names be another drive's.
    const oldNames = place >= 0 || before.seen === '' ? before.names : [];
    record({ ...before, seen, names }, linesAbout([...names, ...oldNames], lines.slice(place + 1)).filter(isTrouble));
  };
}
