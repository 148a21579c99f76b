import { afterAll } from 'vitest';
import { benchOf, connectTo } from '../contract/bench.ts';
import { virtualHost } from '../contract/hosts/virtual.ts';
import { describeContract } from '../contract/suite.ts';
import { settingsFor } from '../virtual-host/lab.ts';

const login = await settingsFor('admin');
// A login takes the emulated host seconds, so the cases share one.
const connection = connectTo(login, afterAll);

describeContract(async () => benchOf(virtualHost(login), connection));
