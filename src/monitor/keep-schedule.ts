import { type Client, type ScheduleDescription, ScheduleNotFoundError, type ScheduleOptions } from '@temporalio/client';

/** A TZ such as "UTC+3" or a path has no name that Temporal knows. */
export function localTimeZone(): string {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  return /^[a-z]/i.test(timeZone ?? '') && timeZone !== 'Etc/Unknown' ? timeZone : 'UTC';
}

function unlessNotFound(error: unknown): undefined {
  if (!(error instanceof ScheduleNotFoundError)) throw error;
}

export const describeSchedule = (client: Client, id: string): Promise<ScheduleDescription | undefined> =>
  client.schedule.getHandle(id).describe().catch(unlessNotFound);

export async function dropSchedule(client: Client, id: string): Promise<void> {
  if (await describeSchedule(client, id)) await client.schedule.getHandle(id).delete().catch(unlessNotFound);
}

/** Makes or mends a Temporal Schedule. An update forgets a run that came due while the app was off, hence `isCurrent`. */
export async function keepSchedule(
  client: Client,
  wanted: ScheduleOptions,
  isCurrent: (existing: ScheduleDescription) => boolean,
): Promise<void> {
  const existing = await describeSchedule(client, wanted.scheduleId);
  if (!existing) return void (await client.schedule.create(wanted));
  if (isCurrent(existing)) return;
  const { spec, action } = wanted;
  await client.schedule.getHandle(wanted.scheduleId).update((previous) => ({ ...previous, spec, action }));
}
