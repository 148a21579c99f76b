import type { ComponentType } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Button } from './button.tsx';
import { Loading } from './layout.tsx';
import { Notice } from './status.tsx';

/** A component whose code is fetched when it is first shown. */
export function lazy<Props extends object>(load: () => Promise<ComponentType<Props>>) {
  let Loaded: ComponentType<Props> | undefined;
  return (props: Props) => {
    const [state, setState] = useState<'loading' | 'loaded' | 'failed'>('loading');
    useEffect(() => {
      load().then(
        (component) => {
          Loaded = component;
          setState('loaded');
        },
        () => setState('failed'),
      );
    }, []);
    if (Loaded) return <Loaded {...props} />;
    if (state === 'loading') return <Loading />;
    const reload = <Button onClick={() => location.reload()}>Reload</Button>;
    return (
      <Notice tone="bad" role="alert" title="This part could not be loaded." action={reload}>
        The app is away or has been updated.
      </Notice>
    );
  };
}
