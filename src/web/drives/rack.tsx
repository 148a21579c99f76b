import { HOST_LOOKS, hostLook } from '../hosts/hosts.ts';
import { setQuery } from '../lib/router.ts';
import { Mark } from '../ui/status.tsx';
import { anchorOf, type HostGroup } from './host-groups.ts';
import { Shelf } from './shelf.tsx';
import { isOnShelf } from './standing.ts';
import './rack.css';

// More tiles than this, with their words, would push the tables off the first screen.
const MAX_WORDED_TILES = 48;

/** A shelf for each host, whose name leads to its table. */
export function Rack({ groups }: { groups: HostGroup[] }) {
  const dense = groups.flatMap(({ drives }) => drives).filter(isOnShelf).length > MAX_WORDED_TILES;
  return (
    <div class="rack">
      {groups.map(({ id, host, drives }) => {
        if (!host) return null;
        const look = hostLook(host);
        return (
          <div key={id}>
            <p class="rack-host small">
              {/* A filter may be hiding its table. */}
              <a href={`#${anchorOf(id)}`} title={`${id} · ${host.name}`} onClick={() => setQuery({ show: '', q: '' })}>
                {id}
              </a>
              {look !== HOST_LOOKS.up && <Mark {...look} />}
            </p>
            {drives.some(isOnShelf) ? <Shelf drives={drives} dense={dense} /> : <p class="muted small">No drives</p>}
          </div>
        );
      })}
    </div>
  );
}
