import { formatBytes } from '../format.ts';
import type { Peers, Segment } from './map.ts';
import { LEAST_LOSS_SECONDS } from './slow-regions.ts';

const FEWEST_PEERS = 2;
const SLOW_SHARE = 0.7;

export interface PeerSpeed {
  job_id: number;
  offset: number;
  bytes_per_second: number;
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

function median(values: number[]): number {
  const middle = (values.length - 1) / 2;
  const central = values.toSorted((a, b) => a - b).slice(Math.floor(middle), Math.ceil(middle) + 1);
  return sum(central) / central.length;
}

/** Segment by segment, since a disk slows towards its end and a running scan has seen only its fast start. */
export function peersOf(speeds: PeerSpeed[]): Peers {
  const byOffset = new Map<number, number[]>();
  for (const { offset, bytes_per_second } of speeds)
    byOffset.set(offset, [...(byOffset.get(offset) ?? []), bytes_per_second]);
  return {
    count: new Set(speeds.map(({ job_id }) => job_id)).size,
    segments: [...byOffset]
      .filter(([, values]) => values.length >= FEWEST_PEERS)
      .map(([offset, values]) => ({ offset, bytes_per_second: Math.round(median(values)) })),
  };
}

/** The warning, if the scan took far longer than its peers over the segments that they share. */
export function slowerThanPeers(segments: Segment[], peers: Peers): string | null {
  const usual = new Map(peers.segments.map(({ offset, bytes_per_second }) => [offset, bytes_per_second]));
  const shared = segments.flatMap(({ offset, length, bytes_per_second: own }) => {
    const theirs = usual.get(offset);
    return own && theirs ? { length, own: length / own, theirs: length / theirs } : [];
  });
  const total = (key: 'length' | 'own' | 'theirs') => sum(shared.map((segment) => segment[key]));
  const [bytes, seconds, theirSeconds] = [total('length'), total('own'), total('theirs')];
  if (theirSeconds >= SLOW_SHARE * seconds || seconds - theirSeconds < LEAST_LOSS_SECONDS) return null;
  const figures = `${formatBytes(bytes / seconds)}/s against their median of ${formatBytes(bytes / theirSeconds)}/s`;
  return [
    `The drive is slower than ${peers.count} other scans of its model: ${figures}, or ${Math.floor((100 * theirSeconds) / seconds)}%.`,
    'It would hold a pool back. A shared USB link or expander can be the cause, so try another port before you return it.',
  ].join(' ');
}
