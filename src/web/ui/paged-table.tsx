import type { ComponentChildren } from 'preact';
import type { Pages } from '../lib/use-pages.ts';
import { Button } from './button.tsx';
import { Empty } from './layout.tsx';
import { Loaded } from './loaded.tsx';

interface Props<Item extends { id: number }> {
  label: string;
  pages: Pages<Item>;
  columns: string[];
  cells: (item: Item) => ComponentChildren;
  /** What to say while the list has never had an item. */
  empty: ComponentChildren;
}

export function PagedTable<Item extends { id: number }>({ label, pages, columns, cells, empty }: Props<Item>) {
  const table = (items: Item[]) => (
    <table class="table cards" aria-label={label} aria-busy={pages.resource.outdated}>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column}>{column}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {items.map((item) => (
          <tr key={item.id}>{cells(item)}</tr>
        ))}
      </tbody>
    </table>
  );
  const nothing = pages.filtered ? <Empty title="Nothing matches">Change the filter to see more.</Empty> : empty;
  return (
    <>
      <Loaded resource={pages.resource}>
        {(items) => <div class="table-frame">{items.length > 0 ? table(items) : nothing}</div>}
      </Loaded>
      {(pages.hasNewer || pages.hasOlder) && (
        <nav class="cluster" aria-label={`Pages of ${label}`}>
          <Button busy={!pages.hasNewer} onClick={pages.newest}>
            Newest
          </Button>
          <Button busy={!pages.hasNewer} onClick={pages.newer}>
            Newer
          </Button>
          <Button busy={!pages.hasOlder} onClick={pages.older}>
            Older
          </Button>
        </nav>
      )}
    </>
  );
}
