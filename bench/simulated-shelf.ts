import { SHELF } from '../src/simulator/demo-shelf.ts';
import { startSimulatedHost } from '../src/simulator/host.ts';
import { until } from '../test/support/until.ts';
import { startBenchApp } from './app.ts';

/** At ten times real speed a segment ends about once a minute on each drive. */
export async function withShelf<Result>(
  { count, timeScale = 10 }: { count: number; timeScale?: number },
  work: (app: Awaited<ReturnType<typeof startBenchApp>>, serials: string[]) => Promise<Result>,
) {
  const specs = Array.from({ length: count }, (_, index) => ({ ...SHELF.large, serial: `SIMBENCH${index}` }));
  const host = await startSimulatedHost({ drives: specs, timeScale });
  const app = await startBenchApp(host.env);
  try {
    await until(async () => (await app.http.read('drives')).length === count);
    return await work(
      app,
      specs.map(({ serial }) => serial),
    );
  } finally {
    await app.close();
    await host.close();
  }
}
