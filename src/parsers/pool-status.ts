/** What a pool is busy with, from `zpool status`. OpenZFS calls the line `scan`, and zfs-fuse `scrub`. */
export function parsePoolWork(text: string): 'scrub' | 'resilver' | null {
  const work = /^\s*(?:scan|scrub):.*?\b(scrub|resilver)\b.* in progress/m.exec(text)?.[1];
  return work === 'scrub' || work === 'resilver' ? work : null;
}
