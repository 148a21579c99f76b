import { jobSchema } from '../src/domain/job/job.ts';
import type { Range } from '../src/domain/scan/plan.ts';
import { until } from '../test/support/until.ts';
import { startGuest } from '../test/virtual-host/boot.ts';
import { controlsOf } from '../test/virtual-host/controls.ts';
import { startBenchApp } from './app.ts';
import { type Figure, ratio, Skipped, secondsFor } from './report.ts';
import { serveSlowDrive } from './slow-drive.ts';

const MIB = 2 ** 20;
// The host's kernel tries a failed read six times, so an error costs three seconds.
const DRIVE = { size: 1024 * MIB, bytesPerSecond: 4 * MIB, errorMs: 500 };
const BAND = { from: 400 * MIB + 4096, to: 500 * MIB + 8192 };
const WAIT = { timeout: Number.POSITIVE_INFINITY, interval: 200 };

/** The app and GNU ddrescue side by side on the virtual host, each with a source and a target of its own. */
export async function rescue(): Promise<Figure[]> {
  if (process.platform !== 'linux' || process.getuid?.() !== 0)
    throw new Skipped('it needs root, for the virtual host.');
  const guest = await startGuest('debian');
  const { lab, asRoot, loginAs } = controlsOf(guest.variables);
  const app = await startBenchApp(await loginAs('root'));
  const closers: (() => unknown)[] = [app.close, guest.remove];
  const deviceOf = (serial: string) => `$(lsblk -dnpo NAME,SERIAL | awk '$2 == "${serial}" { print $1 }')`;

  async function addPair(name: string, band?: Range) {
    const [source, target] = [`LAB-${name}-FROM`, `LAB-${name}-TO`];
    const drive = await serveSlowDrive({ ...DRIVE, band });
    closers.push(drive.close);
    await lab('monitor', `drive_add 0 if=none,id=${source},format=raw,readonly=on,rerror=report,file=${drive.url}`);
    await lab('monitor', `device_add scsi-hd,bus=sas.0,drive=${source},serial=${source}`);
    await lab('add', target, DRIVE.size);
    await until(() => app.http.read(`drives/${source}`), WAIT);
    const command = `ddrescue -q -f -d ${deviceOf(source)} ${deviceOf(target)} /root/${name}.map`;
    return { source, target, drive, command };
  }

  /** Until that much is flushed and on record, or else to its end. */
  async function ours({ source, target }: { source: string; target: string }, enough = Number.POSITIVE_INFINITY) {
    const { status, body } = await app.http.post('rescue/start', {
      source_id: source,
      target_id: target,
      confirm_serial: target,
    });
    if (status !== 202) throw new Error(body.error.message);
    const job = await until(async () => {
      const now = jobSchema.parse(await app.http.read(`burnin/${body.job.id}`));
      return (now.finished_at !== null || (now.rescued_bytes ?? 0) >= enough) && now;
    }, WAIT);
    if (job.error_text) throw new Error(job.error_text);
  }

  try {
    const [healthy, healthyPeer] = [await addPair('OURS'), await addPair('PEER')];
    const [ourTime, theirTime] = await Promise.all([
      secondsFor(() => ours(healthy)),
      secondsFor(() => asRoot(`${healthyPeer.command} && sync`)),
    ]);

    const [banded, bandedPeer] = [await addPair('OURBAND', BAND), await addPair('PEERBAND', BAND)];
    const enough = 0.99 * (DRIVE.size - (BAND.to - BAND.from));
    const [ourLead, theirLead] = await Promise.all([
      secondsFor(() => ours(banded, enough)),
      // What ddrescue has read counts as safe at once, though it has yet to flush it.
      secondsFor(async () => {
        await asRoot(`${bandedPeer.command} >/dev/null 2>&1 &`);
        await until(() => bandedPeer.drive.readBytes() >= enough, WAIT);
      }),
    ]);
    return [
      ratio('A healthy drive, against ddrescue', theirTime, ourTime, 's', 1.1),
      ratio('99% safe past a bad band, against ddrescue', theirLead, ourLead, 's', 1),
    ];
  } finally {
    for (const close of closers) await close();
  }
}
