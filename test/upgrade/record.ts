import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { create } from 'tar';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { createSandbox, startTestApp } from '../support/app.ts';
import { BAD_BLOCK, hideThisMachine, jobsThrough, newFixturePath, smallDrive } from '../support/recording.ts';
import { until } from '../support/until.ts';

// The archive holds the data folder, the simulated drives as they were left, and what the API then answered.

const SETTINGS = { max_parallel_burnins: 1, temp_warn_c: 44, smtp_report_hour: 6, alert_repeat: 'daily' };
const SECRETS = { smtp_password: 'not a real password' };
const DRIVES = [
  smallDrive('PASSED', { smart: { crc_errors: 2 } }),
  smallDrive('FAILED', BAD_BLOCK),
  ...['CANCELLED', 'RUNNING', 'QUEUED'].map((serial) => smallDrive(serial)),
];
const BENCH_DRIVES = ['SOURCE', 'TARGET', 'PAUSED'].map((serial) => smallDrive(serial));

hideThisMachine();
const { folder, dataDir, remove } = await createSandbox();
const host = await startSimulatedHost({ drives: DRIVES, timeScale: 1, folder: join(folder, 'host') });
const bench = await startSimulatedHost({ drives: BENCH_DRIVES, timeScale: 1, folder: join(folder, 'bench') });
// The login is all in the environment, so the folder holds no key.
const app = await startTestApp({ ...host.env, SSH_HOST_KEY: host.fingerprint, DATA_DIR: dataDir });
const { post, start, reach } = jobsThrough(app.http);

async function finishSomeJobs(): Promise<number[]> {
  const jobs = [await start('PASSED'), await start('FAILED', { surface_mode: 'fast' }), await start('CANCELLED')];
  await post(`burnin/${jobs[2].id}/cancel`);
  await reach(jobs[0], 'passed');
  await reach(jobs[1], 'failed');
  return jobs.map(({ id }) => id);
}

/** Holds a scan in its second pattern, with the stamps of some segments on the drive. */
async function leaveJobsOpen() {
  const { launch_step } = host.functions;
  const drive = host.drive('RUNNING');
  host.functions.launch_step = (...values) => {
    drive.stalled ||= values.includes('PATTERN=85') && !values.includes('FROM=0');
    return launch_step(...values);
  };
  const [running, queued] = [await start('RUNNING'), await start('QUEUED', { surface_mode: 'fast' })];
  await until(() => drive.stalled);
  return { running: running.id, queued: queued.id };
}

/** On a second host: a rescue that is held half way, and a paused job with a plan of its own. */
async function leaveBenchAtWork() {
  const { SSH_HOST, SSH_PORT } = bench.env;
  await post('hosts', { id: 'bench', ssh_host: SSH_HOST, ssh_port: SSH_PORT, ssh_password: bench.password });
  const source = bench.drive('SOURCE');
  const size = source.spec.size_bytes;
  source.medium.write({ from: 0, to: size }, 'theirs');
  source.save();
  source.note = ({ from }) => {
    source.stalled ||= from >= size / 2 && from < size * 0.75 && bench.drive('TARGET').record.length > 0;
  };
  const request = { source_id: 'SOURCE', target_id: 'TARGET', confirm_serial: 'TARGET' };
  const rescue = (await post('rescue/start', request)).job;
  await until(async () => source.stalled && (await app.http.read(`burnin/${rescue.id}`)).rescued_bytes > 0);

  bench.drive('PAUSED').stalled = true;
  const paused = await start('PAUSED', { plan: [{ stage: 'short_smart' }, { stage: 'surface_read' }] });
  await until(() => bench.runningSteps().length === 2);
  await post(`burnin/${paused.id}/pause`);
  await reach(paused, 'paused');
  return { drives: BENCH_DRIVES, rescue: rescue.id, paused: paused.id };
}

async function watchOver(serial: string) {
  const { accepted } = await post(`drives/${serial}/accept`, { operator: 'recorder' });
  const { id, type, cron, drive_ids } = await post('schedules', {
    type: 'long',
    cron: '0 4 29 2 *',
    drive_ids: [serial],
  });
  return { accepted, schedule: { id, type, cron, drive_ids } };
}

async function answersOn(jobIds: number[]) {
  const paths = jobIds.flatMap((id) => ['', '/log', '/samples', '/surface'].map((part) => `burnin/${id}${part}`));
  const answers = Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await app.http.read(path)])));
  // It names a port.
  for (const id of jobIds) delete answers[`burnin/${id}`].temporal_url;
  return answers;
}

try {
  await post('settings', { ...SETTINGS, ...SECRETS });
  const finished = await finishSomeJobs();
  const remarks = { location: 'Bay 3', notes: 'Bought in März' };
  await app.http.patch('drives/PASSED', remarks);
  const { accepted, schedule } = await watchOver('PASSED');
  const open = { ...(await leaveJobsOpen()), bench: await leaveBenchAtWork() };
  const answers = {
    ...(await answersOn(finished)),
    'drives/PASSED': { ...remarks, accepted },
    [`schedules/${schedule.id}`]: schedule,
    'hosts/bench': { ssh_password_set: true },
    settings: SETTINGS,
  };
  const [reading] = (await app.http.read('drives/PASSED/history')).readings;
  const expected = { drives: DRIVES, answers, audit: await app.http.read('audit'), secrets: SECRETS, reading, ...open };
  await app.stop();
  await Promise.all([host.powerOff(), bench.powerOff()]);

  writeFileSync(join(folder, 'expected.json'), JSON.stringify(expected));
  for (const name of ['host', 'bench']) rmSync(join(folder, name, 'host-key.json'));
  const file = newFixturePath('data-folders', '.tar.gz');
  mkdirSync(dirname(file), { recursive: true });
  await create({ file, cwd: folder, gzip: { level: 9 }, portable: true }, readdirSync(folder));
  console.log(`Recorded ${file}.`);
} finally {
  await app.close();
  await Promise.all([host.close(), bench.close()]);
  remove();
}
