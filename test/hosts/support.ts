import { onTestFinished } from 'vitest';
import { parseSettings } from '../../src/domain/settings/parse.ts';
import { checkHost } from '../../src/host/check-host.ts';
import { createHost } from '../../src/host/host.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { createLiveSettings } from '../../src/store/live-settings.ts';
import { openStore } from '../../src/store/store.ts';

export const disk = (serial, more = {}) => ({ serial, model: 'HDD 4000', kind: 'ata', size_bytes: 2 ** 42, ...more });

/** The app's side of a host that these settings reach, for as long as the test lasts. */
export function reach(environment, onEnd = onTestFinished) {
  const store = openStore(':memory:');
  const settings = createLiveSettings({ store, environment });
  const host = createHost({ settings, onListed: () => {} });
  onEnd(() => {
    host.close();
    store.close();
  });
  return {
    host,
    settings,
    check: (changes = {}) => checkHost(parseSettings({ ...environment, ...changes })),
    drive: async (id) => (await host.drives(0)).find((drive) => drive.id === id),
  };
}

/** `calls` has every call of a script function, as its name and its values. */
export async function simulate(drives = [disk('ZL2ABC')], changes = {}) {
  const simulated = await startSimulatedHost({ drives });
  onTestFinished(() => simulated.close());
  const calls = [];
  for (const [name, answer] of Object.entries(simulated.functions)) {
    simulated.functions[name] = (...values) => {
      calls.push([name, ...values]);
      return answer(...values);
    };
  }
  const login = Object.fromEntries(Object.entries(simulated.env).map(([name, value]) => [name.toLowerCase(), value]));
  return { simulated, calls, login, ...reach({ ...login, ...changes }) };
}

/** Changes what the simulated host's script function prints. */
export function rewrite(simulated, name, change) {
  const answer = simulated.functions[name];
  simulated.functions[name] = async (...values) => {
    const reply = await answer(...values);
    return { ...reply, output: change(reply.output) };
  };
}

export const named = ({ checks }, name) => checks.find((check) => check.name === name);
