import { benchOf } from './bench.ts';
import { simulatedHost } from './hosts/simulated.ts';
import { describeContract } from './suite.ts';

describeContract(async () => benchOf(await simulatedHost()));
