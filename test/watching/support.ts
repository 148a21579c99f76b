import { expect, onTestFinished } from 'vitest';
import { until } from '../support/until.ts';

/** Leap days only, so that nothing but `run` sets it off. */
export const SELDOM = '0 4 29 2 *';

/** A schedule for one test, made through the API. `app` has `http`, and `client` is Temporal's. */
export async function addSchedule(app, client, body) {
  const { status, body: schedule } = await app.http.post('schedules', { cron: SELDOM, ...body });
  expect(status, JSON.stringify(schedule)).toBe(201);
  const path = `schedules/${schedule.id}`;
  onTestFinished(() => app.http.delete(path));
  const temporal = () => client().schedule.getHandle(schedule.id);

  /** Gives the handle of its workflow. */
  async function trigger() {
    const { info, policies } = await temporal().describe();
    const before = info.numActionsTaken;
    // A run's id has its time, to the second.
    const second = Math.floor(performance.now() / 1000);
    if (before > 0) await until(() => performance.now() / 1000 > second + 2);
    await temporal().trigger(policies.overlap);
    const { recentActions } = await until(async () => {
      const { info } = await temporal().describe();
      return info.numActionsTaken > before && info;
    });
    return client().workflow.getHandle(recentActions.at(-1).action.workflow.workflowId);
  }
  return {
    ...schedule,
    path,
    temporal,
    trigger,
    /** Gives the record of the run. */
    async run() {
      await (await trigger()).result();
      return (await app.http.read(path)).last_run;
    },
  };
}
