import { patched, sleep } from '@temporalio/workflow';
import * as released from '../../src/workflows/index.ts';

// One change, made in the wrong way and in the right way.

export async function burnIn(input: unknown) {
  await sleep('1 minute');
  return released.burnIn(input);
}

export async function selfTest(input: unknown) {
  if (patched('wait-for-spin-up')) await sleep('1 minute');
  return released.selfTest(input);
}
