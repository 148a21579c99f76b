import { describe, expect, test } from 'vitest';
import { benchOf } from './bench.ts';
import { CAN_RUN_ON_FILES, plainFilesHost } from './hosts/plain-files.ts';
import { CASES, describeContract } from './suite.ts';

describe.runIf(CAN_RUN_ON_FILES)('the real scripts', () => {
  describeContract(async () => benchOf(await plainFilesHost()), ['kernel', 'flaws']);

  test('take a log that is removed as they read it for no fault, and for no proof', async () => {
    const world = await plainFilesHost((line) => line.replace(/^ {2}(?=case \$state\$brief)/, 'rm "$log"; brief=; '));
    const { scan } = await benchOf(world).confirmed();
    expect(await scan.run()).toMatchObject({ state: 'over', end: null, flushed: false });
  });
});

describe.runIf(CAN_RUN_ON_FILES)('the contract fails', () => {
  test.each([
    ['a step skips the guard', /^ {2}guard$/, 'refuses data that was not confirmed'],
    ['the guard takes any drive under the name', /\[ "\$SEEN" = "\$2" \]/, 'refuses a name'],
    ["the guard doesn't ask a docked drive", /(?<="\$SMART_TYPE" \|\| )end_step moved/, 'in a dock'],
    ['the guard ignores a user', /end_step used "\$use"/, 'in use: pool'],
    ['the guard ignores a signature', /end_step data "\$signature"/, 'has changed since'],
    ["the guard goes on when it can't probe", /end_step unchecked "the drive could not be probed.*/, "can't probe"],
    ['a step skips the marks', /^ {2}check_marks$/, "over another job's marks"],
    ['a stopped step runs', /(?<="\$stopped" \] \|\| )end_step stopped/, 'arrives after its stop'],
  ])('if %s', async (_, cut, title) => {
    let cuts = 0;
    const world = await plainFilesHost((line) => line.replace(cut, () => ++cuts && ':'));
    const outcome = CASES.find(({ name }) => name.includes(title)).run(benchOf(world));
    await expect(outcome).rejects.toMatchObject({ name: 'AssertionError' });
    expect(cuts).toBeGreaterThan(0);
  });
});
