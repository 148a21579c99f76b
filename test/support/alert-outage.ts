import { expect, onTestFinished } from 'vitest';
import { spawnTestApp } from './app.ts';
import { startMailReceiver, startWebhookReceiver } from './receivers.ts';
import { until } from './until.ts';

const asVariables = (settings) =>
  Object.fromEntries(Object.entries(settings).map(([name, value]) => [name.toUpperCase(), `${value}`]));

/**
 * A drive with pending sectors fails while both receivers are down, and the app is killed before they are back.
 * `hostVariables` aim the app at any host that has such a drive.
 */
export async function expectAlertsToOutliveAnOutage(hostVariables, serial) {
  const mail = await startMailReceiver();
  onTestFinished(mail.close);
  const webhook = await startWebhookReceiver();
  onTestFinished(webhook.close);
  await Promise.all([mail.down(), webhook.down()]);
  const app = await spawnTestApp({
    ...hostVariables,
    ...mail.trust,
    ...asVariables({ ...mail.settings, ...webhook.settings }),
  });
  onTestFinished(app.close);

  const drive = await until(async () => (await app.http.read('drives')).find((each) => each.serial === serial));
  const started = await app.http.post('burnin/start', { drive_ids: [drive.id], operator: 'test', run_surface: false });
  expect(started).toMatchObject({ status: 202 });
  const [job] = started.body.jobs;
  const channelsIn = async (event) =>
    (await app.http.read('audit'))
      .filter((entry) => entry.event === event && entry.job_id === job.id)
      .map(({ message }) => / by (\w+)\./.exec(message)[1])
      .sort();
  await expect.poll(() => channelsIn('alert_failed')).toEqual(['email', 'webhook']);

  await app.kill();
  await Promise.all([mail.up(), webhook.up()]);
  await app.start();
  await expect.poll(() => channelsIn('alert_sent'), { timeout: 120_000 }).toEqual(['email', 'webhook']);

  expect(webhook.accepted.filter(({ job_id }) => job_id === job.id)).toMatchObject([
    { event: 'burnin_failed', serial, state: 'failed', failure_reason: 'PENDING SECTORS' },
  ]);
  const emails = mail.messages.filter(({ text }) => text.includes(`${app.url}/jobs/${job.id}`));
  expect(emails).toMatchObject([{ secure: true, subject: expect.stringContaining(`(${serial}), PENDING SECTORS`) }]);
  expect(emails[0].text).toMatch(/Stage: Precheck.*Pending sectors +[1-9][\d,]* +[1-9]/s);
  return { app, mail, webhook };
}
