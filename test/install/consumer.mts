// A user's code, which is checked against the installed package's types. Each expected error shows that one isn't `any`.
import { BurninClient, BurninError, type Host, inspect, type Job, type NewHost, type StartInput } from 'drive-burnin';
import {
  type BurnInInput,
  burnInChild,
  cancelSignal,
  type Plan,
  startBurnInChild,
  statusQuery,
  type WorkflowStatus,
} from 'drive-burnin/workflow';

const plan: Plan = [{ stage: 'short_smart' }, { stage: 'surface_read', to_byte: 2 ** 30 }];

export async function commands(client: BurninClient): Promise<number> {
  // @ts-expect-error: it needs an lba.
  await client.command('ZL2ABC', { command: 'read_sectors' });
  (await client.command('ZL2ABC', { command: 'inquiry' })).decoded.vendor satisfies string;
  return (await client.command('ZL2ABC', { command: 'read_sectors', lba: 0 })).milliseconds;
}

export async function script(): Promise<Job['state'][]> {
  const client = new BurninClient({ url: 'http://127.0.0.1:8080' });
  const start: StartInput = { drive_ids: ['ZL2ABC'], plan };
  // @ts-expect-error: no plan has this name.
  await client.start({ ...start, plan: 'quick' });
  // @ts-expect-error: the option is another stage's.
  await client.start({ ...start, plan: [{ stage: 'long_smart', mode: 'fast' }] });
  // @ts-expect-error: a size is a number.
  (await client.drives())[0].size_bytes satisfies string;
  // @ts-expect-error: a percentage is a number.
  for await (const job of client.follow(1)) job.percent satisfies string;
  // @ts-expect-error: a status is a number.
  new BurninError({ code: '', message: '' }).status satisfies string;
  // @ts-expect-error: this verdict is called `pass`.
  if (inspect('').verdict === 'passed') return [];
  const jobs = await client.start(start);
  return Promise.all(jobs.map(async ({ id }) => (await client.waitForJob(id)).state));
}

export async function addBench(client: BurninClient): Promise<Host> {
  const bench: NewHost = { id: 'bench', ssh_host: 'bench.example.com', ssh_port: 2222 };
  // @ts-expect-error: the setting is the app's.
  await client.changeHost('bench', { smtp_host: 'mail' });
  // @ts-expect-error: a secret is never given back.
  (await client.host('bench')).ssh_password;
  // @ts-expect-error: a port is a number.
  (await client.hosts())[0].ssh_port satisfies string;
  await client.drives({ host_id: 'bench' });
  return client.addHost(bench);
}

export async function parent(): Promise<WorkflowStatus> {
  const input: BurnInInput = { drive_id: 'ZL2ABC', plan };
  // @ts-expect-error: no stage has this name.
  await burnInChild({ ...input, plan: [{ stage: 'surface_scan' }] });
  // @ts-expect-error: no job has this state.
  if ((await burnInChild(input)).state === 'broken') throw new Error();
  const child = await startBurnInChild(input, { taskQueue: 'drives' });
  // @ts-expect-error: a query is no signal.
  await child.signal(statusQuery);
  await child.signal(cancelSignal);
  return child.result();
}
