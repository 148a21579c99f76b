import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const MINUTE = 60_000;

/** These need more than a checkout (a virtual host, a browser, captures, minutes of CPU), so each has its own script. */
const SEPARATE = {
  lab: 30 * MINUTE,
  long: 150 * MINUTE,
  browser: 8 * MINUTE,
  captures: 2 * MINUTE,
  install: 15 * MINUTE,
};

/** In CI other suites run beside the virtual host's. Its whole scans need every core, so they go last. */
class ScansLast extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) => Number(moduleId.endsWith('/lab/surface.test.ts'));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    globalSetup: 'test/support/global-setup.ts',
    sequence: { sequencer: ScansLast },
    projects: [
      {
        test: {
          name: 'quick',
          include: ['test/**/*.test.ts'],
          exclude: Object.keys(SEPARATE).map((name) => `test/${name}/**`),
          // The tests mostly wait for servers, so more of them run at once than there are cores.
          maxWorkers: 3,
          testTimeout: 3 * MINUTE,
          hookTimeout: 3 * MINUTE,
          expect: { poll: { timeout: MINUTE } },
        },
      },
      ...Object.entries(SEPARATE).map(([name, timeout]) => ({
        test: {
          name,
          include: [`test/${name}/**/*.test.ts`],
          globalSetup: name === 'lab' ? 'test/lab/global-setup.ts' : [],
          // Each file of the long suite has a guest of its own, which keeps about one core busy.
          maxWorkers: name === 'long' ? 2 : 1,
          testTimeout: timeout,
          hookTimeout: timeout,
          expect: { poll: { timeout: timeout / 3 } },
        },
      })),
    ],
  },
});
