import type { Drive } from '../../domain/drive/drive.ts';
import type { Job } from '../../domain/job/job.ts';
import { useFromLive } from '../lib/live.ts';
import { withQuery } from '../lib/router.ts';
import { useResource } from '../lib/use-resource.ts';

/** The newest that had the drive as its source or its target: null if none did, and undefined until that is known. */
export function useLatestRescue(driveId: string): Job | null | undefined {
  const open = useFromLive(({ byId }) => byId.get(driveId)?.rescue_job);
  const { data } = useResource<Job[]>(withQuery('burnin', { kind: 'rescue', drive_id: driveId, limit: 1 }), {
    revision: `${open?.id}`,
  });
  return open ?? (data && (data[0] ?? null));
}

export const isBurnedInSince = ({ job }: Drive, rescue: Job): boolean => !!job?.writes && job.id > rescue.id;
