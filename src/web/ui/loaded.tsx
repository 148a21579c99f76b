import type { ComponentChildren } from 'preact';
import { useAway } from '../lib/live.ts';
import type { Resource } from '../lib/use-resource.ts';
import { Button } from './button.tsx';
import { Loading } from './layout.tsx';
import { Notice } from './status.tsx';

interface Props<Data> {
  resource: Resource<Data>;
  children: (data: Data) => ComponentChildren;
}

/** The loading and error states of a resource, around its view. */
export function Loaded<Data>({ resource: { data, error, reload }, children }: Props<Data>) {
  const saidByTheBanner = useAway() && data !== undefined;
  return (
    <>
      {error && !saidByTheBanner && (
        <Notice tone="bad" role="alert" action={<Button onClick={reload}>Try again</Button>}>
          {error.message}
        </Notice>
      )}
      {data === undefined ? !error && <Loading /> : children(data)}
    </>
  );
}
