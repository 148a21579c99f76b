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

hideThisMachine();
const { folder, dataDir, remove } = await createSandbox();
const host = await startSimulatedHost({ drives: DRIVES, timeScale: 1, folder: join(folder, 'host') });
// The login is all in the environment, so the folder holds no key and pins none.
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
  const open = await leaveJobsOpen();
  const answers = { ...(await answersOn(finished)), 'drives/PASSED': remarks, settings: SETTINGS };
  const expected = { drives: DRIVES, answers, audit: await app.http.read('audit'), secrets: SECRETS, ...open };
  await app.stop();
  await host.powerOff();

  writeFileSync(join(folder, 'expected.json'), JSON.stringify(expected));
  rmSync(join(folder, 'host/host-key.json'));
  const file = newFixturePath('data-folders', '.tar.gz');
  mkdirSync(dirname(file), { recursive: true });
  await create({ file, cwd: folder, gzip: { level: 9 }, portable: true }, readdirSync(folder));
  console.log(`Recorded ${file}.`);
} finally {
  await app.close();
  await host.close();
  remove();
}
