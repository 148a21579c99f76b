import { SHELF } from '../src/simulator/demo-shelf.ts';
import { startSimulatedHost } from '../src/simulator/host.ts';
import { until } from '../test/support/until.ts';
import { startBenchApp } from './app.ts';

type SimulatedHost = Awaited<ReturnType<typeof startSimulatedHost>>;

/** `count` drives on each host. At ten times real speed a segment ends about once a minute on each drive. */
export async function withShelf<Result>(
  { count, hostCount = 1, timeScale = 10 }: { count: number; hostCount?: number; timeScale?: number },
  work: (app: Awaited<ReturnType<typeof startBenchApp>>, serials: string[], hosts: SimulatedHost[]) => Promise<Result>,
) {
  const serials = Array.from({ length: count * hostCount }, (_, index) => `SIMBENCH${index}`);
  const startHost = (index: number) => {
    const drives = serials.slice(index * count, (index + 1) * count).map((serial) => ({ ...SHELF.large, serial }));
    return startSimulatedHost({ drives, timeScale });
  };
  const first = await startHost(0);
  const others = await Promise.all(Array.from({ length: hostCount - 1 }, (_, index) => startHost(index + 1)));
  const app = await startBenchApp(first.env);
  try {
    for (const [index, { env }] of others.entries()) {
      const login = { ssh_host: env.SSH_HOST, ssh_port: env.SSH_PORT, ssh_key: env.SSH_KEY };
      const { status, body } = await app.http.post('hosts', { id: `rack${index}`, ...login, max_parallel_burnins: 60 });
      if (status !== 201) throw new Error(body.error.message);
    }
    await until(async () => (await app.http.read('drives')).length === serials.length);
    return await work(app, serials, [first, ...others]);
  } finally {
    await app.close();
    await Promise.all([first, ...others].map((host) => host.close()));
  }
}
