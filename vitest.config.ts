import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const MINUTE = 60_000;

/** These need more than a checkout (a virtual host, a browser, captures, minutes of CPU), so each has its own script. */
const SEPARATE = {
  lab: { minutes: 30, globalSetup: 'test/lab/global-setup.ts' },
  // Each file has a guest of its own, which keeps about one core busy.
  long: { minutes: 150, maxWorkers: 2 },
  browser: { minutes: 8, globalSetup: 'test/browser/global-setup.ts' },
  captures: { minutes: 2 },
  install: { minutes: 15 },
};

/** These take longest, so that nothing is left to wait for at the end. */
const FIRST = /\/test\/(burnin|chaos|cli|alerts\/outage|watching\/missed|long\/(full-size|nas))/;
/** In CI other suites run beside the virtual host's, whose whole scans need every core. */
const LAST = /\/test\/lab\/surface/;

class Sequencer extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) => Number(LAST.test(moduleId)) - Number(FIRST.test(moduleId));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    globalSetup: 'test/support/global-setup.ts',
    sequence: { sequencer: Sequencer },
    projects: [
      {
        test: {
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: Object.keys(SEPARATE).map((name) => `test/${name}/**`),
          // The tests mostly wait for servers, so more of them run at once than there are cores.
          maxWorkers: 5,
          testTimeout: 8 * MINUTE,
          hookTimeout: 8 * MINUTE,
          expect: { poll: { timeout: 3 * MINUTE } },
        },
      },
      ...Object.entries(SEPARATE).map(([name, { minutes, ...own }]) => ({
        test: {
          name,
          include: [`test/${name}/**/*.test.ts`],
          maxWorkers: 1,
          testTimeout: minutes * MINUTE,
          hookTimeout: minutes * MINUTE,
          expect: { poll: { timeout: (minutes * MINUTE) / 3 } },
          ...own,
        },
      })),
    ],
  },
});
