import { expect } from 'vitest';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { ENDLESS } from '../burnin/rig.ts';

const DISK = { serial: 'BENCH1', model: 'ST8000VN004', kind: 'ata', size_bytes: 2 ** 26, bytes_per_second: 1e10 };

/** Adds a second host, `bench`, whose one drive has self-tests that never end. */
export async function addBench(app) {
  const bench = await startSimulatedHost({ drives: [{ ...DISK, ...ENDLESS }], timeScale: 1 });
  const login = { ssh_host: bench.env.SSH_HOST, ssh_port: bench.port, ssh_password: bench.password };
  expect(await app.http.post('hosts', { id: 'bench', ...login })).toMatchObject({ status: 201 });
  return bench;
}
