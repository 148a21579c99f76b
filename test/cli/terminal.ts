import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { BURNIN } from '../support/command.ts';
import { until } from '../support/until.ts';

export const CTRL_C = '\x03';
export const CTRL_D = '\x04';
const RUNNER = fileURLToPath(new URL('terminal.py', import.meta.url));

/** Runs `burnin` on a real pseudo-terminal, with the settings of `app`. */
export function onTerminal(app, args, { columns = 80, rows = 24 } = {}) {
  const env = { PATH: process.env.PATH, TERM: 'xterm', ...app.variables };
  const child = spawn('python3', [RUNNER, `${columns}`, `${rows}`, ...BURNIN, ...args], { cwd: app.folder, env });
  let shown = '';
  let hasEnded = false;
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      shown += text;
    });
  }
  const ended = once(child, 'close').then(([code]) => {
    hasEnded = true;
    return { code, shown };
  });
  return {
    ended,
    shown: () => shown,
    type: (keys) => child.stdin.write(keys),
    /** Fails at once if the command ends first. */
    async shows(pattern) {
      await until(() => hasEnded || pattern.test(shown), { what: `${pattern}` });
      if (!pattern.test(shown)) throw new Error(`It ended without showing ${pattern}: ${shown}`);
    },
  };
}
