import type { DrivesChange, DrivesUpdate } from '../../api/schemas/status.ts';
import type { Drive } from '../../domain/drive/drive.ts';

export interface Snapshot extends DrivesUpdate {
  byId: ReadonlyMap<string, Drive>;
}

/** A drive that has not changed stays the same object, which is how its row knows that it has nothing to do. */
export function withChange(before: Snapshot | null, { drives, removed, status }: DrivesChange): Snapshot {
  const byId = new Map(before?.byId);
  for (const id of removed) byId.delete(id);
  for (const drive of drives) byId.set(drive.id, drive);
  return { drives: [...byId.values()], byId, status };
}

export const snapshotOf = (update: DrivesUpdate): Snapshot => withChange(null, { ...update, removed: [] });
