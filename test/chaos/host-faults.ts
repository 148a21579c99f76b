import type { Job } from '../../src/domain/job/job.ts';
import { until } from '../support/until.ts';
import type { SimulatedHost, Subject } from './subject.ts';
import type { Strike, World } from './world.ts';

const otherThan = ({ hosts }: World, host: SimulatedHost) => hosts.find((other) => other !== host) as SimulatedHost;

/** A host that is out of reach keeps nobody from a drive that it had free. */
export function loseTouch({ candidates }: World, host: SimulatedHost): void {
  for (const subject of candidates) {
    if (subject.sharing?.host !== host || subject.sharing.inUse) continue;
    subject.sharing = undefined;
    // Its job goes on, and is stopped again when the host is back.
    subject.befell.stops++;
  }
}

export async function powerOff(world: World, host: SimulatedHost): Promise<void> {
  loseTouch(world, host);
  await host.powerOff();
  for (const { befell, at } of world.candidates) if (at === host) befell.power_cuts++;
}

function takeOut(host: SimulatedHost, serial: string): void {
  host.pull(serial);
  host.drives.splice(host.drives.indexOf(host.drive(serial)), 1);
}

async function carryOver(world: World, subject: Subject): Promise<void> {
  const { drive, at } = subject;
  takeOut(at, drive.serial);
  await until(() => !drive.claimed, { interval: 1 });
  subject.at = otherThan(world, at);
  subject.at.drives.push(drive);
  subject.at.plug(drive.serial);
}

const isListedOn = async ({ app }: World, { id }: SimulatedHost, { drive }: Subject) =>
  (await app.http.read(`drives?host_id=${id}`)).some(({ serial, present }) => present && serial === drive.serial);

/** A job that works must come to wait, and say why. One that doesn't wait has all its time to write. */
function jobSays(world: World, subject: Subject, words: string): Promise<Job> {
  const check = async () => {
    const job = await world.latestJob(subject);
    const says = job.state === 'interrupted' && job.status_text?.includes(words);
    if (says) world.waits.push(words);
    return (says || job.finished_at || job.needs_resume || job.state === 'queued') && job;
  };
  return until(check, { what: `the job of ${subject.drive.serial} to say "${words}"` });
}

async function move(world: World, subject: Subject): Promise<void> {
  subject.befell.power_cuts++;
  await carryOver(world, subject);
  await until(() => isListedOn(world, subject.at, subject));
  await jobSays(world, subject, 'is now on the host');
}

/** The other host gets a drive of the same identity, as a simulated drive has one use for all who see it. */
async function share(world: World, subject: Subject, inUse: boolean) {
  const { drive, befell } = subject;
  const host = otherThan(world, subject.at);
  // A whole scan can fit between two polls, and would then never meet this fault.
  drive.stalled = true;
  // What the app remembers of an earlier fault must not pass for its knowledge of this one.
  await until(async () => !(await isListedOn(world, host, subject)));
  world.drives.push(host.add({ ...drive.spec, use: inUse ? { kind: 'mount', path: '/precious' } : undefined }));
  befell.stops++;
  await until(async () => (await world.app.http.read(`drives/${drive.serial}`)).also_on.length > 0);
  const sharing = { host, inUse, mayBeOnItsWay: true };
  subject.sharing = sharing;
  drive.stalled = false;
  const { needs_resume } = await jobSays(world, subject, 'see it at once');
  // A job that has only lost its workflow may not have stopped its launch yet.
  if (!needs_resume) sharing.mayBeOnItsWay = false;
  return () => {
    subject.sharing = undefined;
    takeOut(host, drive.serial);
  };
}

export const HOST_STRIKES = {
  async move_and_back(world, subject) {
    await move(world, subject);
    return () => carryOver(world, subject);
  },

  async move_and_continue(world, subject) {
    await move(world, subject);
    const { id } = await world.cancel(subject);
    return () => world.start(subject, id);
  },

  share: (world, subject) => share(world, subject, false),

  /** The host that uses it then loses its power, and with that its chance to say so. */
  async share_in_use(world, subject) {
    const unshare = await share(world, subject, true);
    const user = otherThan(world, subject.at);
    await powerOff(world, user);
    await jobSays(world, subject, 'was in use on');
    return () => {
      unshare();
      user.powerOn();
    };
  },
} satisfies Record<string, Strike>;
