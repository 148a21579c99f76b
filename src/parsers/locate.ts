/** What the host's ways to a bay's light have said. */
export interface Tries {
  /** The one that worked. */
  way: string | undefined;
  /** Tools that the host lacks, and that might have worked. */
  missing: string[];
  failed: { way: string; words: string }[];
  /** The device that is in the bay now. */
  takenBy: string | undefined;
}

export function parseTries(text: string): Tries {
  const all = (tag: string) => [...text.matchAll(new RegExp(`^@${tag} (\\S+) ?(.*)$`, 'gm'))];
  return {
    way: all('located')[0]?.[1],
    missing: all('missing').map(([, tool = '']) => tool),
    failed: all('failed').map(([, way = '', words = '']) => ({ way, words: words.trim().slice(0, 200) })),
    takenBy: all('taken')[0]?.[1],
  };
}
