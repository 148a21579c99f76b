import type { BlockDevice } from './block-device.ts';
import type { ListedDrive } from './drive.ts';
import { driveIdOf, sameIdentity } from './identity.ts';
import { idSuffixOf, unitName } from './names.ts';

/** The device names of one drive. */
export type Paths = [BlockDevice, ...BlockDevice[]];

/** The drive that had this id when it was last listed. */
export type Recall = (id: string) => ListedDrive | undefined;

/** Two LUNs of one target, or two namespaces of one controller. They are never two paths to one thing. */
export const areNeighbours = ({ unit: a }: BlockDevice, { unit: b }: BlockDevice): boolean =>
  a !== null && b !== null && a.of === b.of && a.number !== b.number;

/** Whether two with one serial are parts of one drive, and can be told apart. A LUN's number alone can change. */
export const areParts = (some: Paths, others: Paths): boolean =>
  some.some((a) =>
    others.some((b) => areNeighbours(a, b) && (a.unit?.kind === 'namespace' || (a.wwn && b.wwn && a.wwn !== b.wwn))),
  );

/**
 * An id is the lock and the ban, so it must not change as other parts come and go: a part keeps the id that it first
 * had, which is the bare serial if it was alone then.
 */
export function identify(
  device: BlockDevice,
  otherParts: BlockDevice[],
  recall: Recall,
): Pick<ListedDrive, 'id' | 'unit'> {
  const bare = driveIdOf(device.serial);
  if (!device.unit) return { id: bare, unit: null };
  const unit = unitName(device.unit);
  const own = bare + idSuffixOf(device.unit);
  if (recall(own)?.serial === device.serial) return { id: own, unit };

  const earlier = recall(bare);
  if (earlier?.unit) return { id: earlier.unit === unit ? bare : own, unit };
  if (otherParts.length === 0) return { id: bare, unit: null };
  const [heir] = [device, ...otherParts]
    .filter((part) => earlier && sameIdentity(part, earlier))
    .sort((a, b) => (a.unit?.number ?? 0) - (b.unit?.number ?? 0));
  return { id: heir === device ? bare : own, unit };
}
