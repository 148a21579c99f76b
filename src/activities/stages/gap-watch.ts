import type { HostDrive } from '../../domain/drive/block-device.ts';
import { pollMs } from '../../jobs/dependencies.ts';
import type { StageContext } from '../stage.ts';

// What a look at the host and a SMART reading can add to a poll.
const SLACK_MS = 30_000;

/** Tells the moment between two steps from a gap, in which the drive could have been used. In doubt it is a gap. */
export function createGapWatch(context: StageContext) {
  /** This attempt's latest launch. `heldAt` is by the calendar, which goes on while this machine sleeps. */
  let last: { setting: string; heldAt: number; finished: boolean } | undefined;
  // The first changes with a reboot or a pull, and the second with the connection.
  const settingOf = (drives: (HostDrive | undefined)[]) =>
    `${drives.map((drive) => drive?.device.fingerprint)} ${context.host.status().since}`;

  return {
    /** For each launch. Returns whether it follows a gap. */
    launch(...drives: (HostDrive | undefined)[]): boolean {
      const before = last;
      last = { setting: settingOf(drives), heldAt: Date.now(), finished: false };
      if (!before?.finished || before.setting !== last.setting) return true;
      return Math.abs(last.heldAt - before.heldAt) > pollMs(context) + SLACK_MS;
    },
    /** The step still had the drive at that time. */
    held(time: number): void {
      if (last) last.heldAt = time;
    },
    finished(): void {
      if (last) last.finished = true;
    },
    open(): void {
      last = undefined;
    },
  };
}
