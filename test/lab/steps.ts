import { randomUUID } from 'node:crypto';
import { onTestFinished } from 'vitest';
import { FIRST_CHECKPOINT } from '../../src/domain/scan/checkpoint.ts';
import { planScan } from '../../src/domain/scan/plan.ts';
import { driveRehearsal } from '../../src/domain/scan/rehearsal.ts';
import { taskFor } from '../../src/domain/scan/task.ts';
import { reach } from '../hosts/support.ts';
import { asRoot, lab, loginAs } from './lab.ts';

/** The app's side of the virtual host with no app around it, for tests of single steps. */
export async function reachLab(user = 'admin') {
  await lab('up');
  const { SSH_HOST, SSH_PORT, SSH_KEY_FILE } = await loginAs(user);
  const login = { ssh_host: SSH_HOST, ssh_port: Number(SSH_PORT), ssh_key_file: SSH_KEY_FILE };
  const reached = reach({ ...login, ssh_user: user, ssh_password: 'lab' });
  const { host } = reached;

  /** `run` launches a step of the drive's plan, and gives its report. */
  function scanOf(drive, mode = 'thorough') {
    const plan = planScan(drive.size_bytes, mode);
    const scan = { plan, checkpoint: FIRST_CHECKPOINT, bad: [], unreadable: [], threshold: 0 };
    const name = { runId: randomUUID(), launch: 0 };
    async function launch(task, signatures = []) {
      name.launch++;
      await host.runStep(name, drive, signatures, task);
      return host.stepReport(name);
    }
    return Object.assign(scan, {
      run: (step = plan.steps[1], signatures = []) => launch(taskFor(scan, step, name.runId), signatures),
      stop: () => host.stopSteps(name),
      rehearse: () => launch(driveRehearsal(drive.size_bytes, mode, name.runId)),
    });
  }
  return { ...reached, scanOf };
}

/** Puts a script in the place of a tool, until the test ends. */
export async function standIn(tool, script) {
  const file = `/usr/local/sbin/${tool}`;
  onTestFinished(() => asRoot(`rm -f ${file}`));
  await asRoot(`cat >${file} <<'END'\n#!/bin/sh\n${script}\nEND\nchmod +x ${file}`);
}
