import { setTimeout as sleep } from 'node:timers/promises';

// For the launch's answer to reach the app.
const ANSWER_MS = 500;

/**
 * Cuts a simulated host's power after it has answered that a step is over, and before the app has read that step's log.
 * It is the next step whose launch has a setting that matches. Settles when the host is back.
 */
export function cutPowerAfterStep(host, setting: RegExp, meanwhile = () => {}): Promise<void> {
  const { launch_step, step_status } = host.functions;
  async function cut(step) {
    await step;
    await sleep(ANSWER_MS);
    await host.powerOff();
    meanwhile();
    Object.assign(host.functions, { launch_step, step_status });
    host.powerOn();
  }
  return new Promise((resolve) => {
    host.functions.launch_step = (...values) => {
      const step = launch_step(...values);
      if (!values.some((value) => setting.test(value))) return step;
      const back = cut(step);
      host.functions.step_status = (...name) => back.then(() => step_status(...name));
      resolve(back);
      return step;
    };
  });
}
