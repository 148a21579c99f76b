import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { messageOf } from '../../domain/format.ts';
import { useCell } from '../lib/cell.ts';
import { useAway, useLatest } from '../lib/live.ts';
import { announcement } from '../lib/notifications.ts';
import { useAddress } from '../lib/router.ts';
import { Button } from '../ui/button.tsx';
import { OpenForm } from '../ui/dialog.tsx';
import { Loading } from '../ui/layout.tsx';
import { Prompts } from '../ui/prompt.tsx';
import { Notice } from '../ui/status.tsx';
import { ConnectionBanner } from './connection-banner.tsx';
import { Route } from './routes.tsx';
import { TopBar } from './top-bar.tsx';
import './shell.css';

function GuardedRoute({ path }: { path: string }) {
  const [error] = useErrorBoundary((thrown) => console.error(thrown));
  if (!error)
    return (
      <>
        <Route path={path} />
        <OpenForm />
      </>
    );
  const reload = <Button onClick={() => location.reload()}>Reload</Button>;
  return (
    <Notice tone="bad" role="alert" title="This page could not be shown." action={reload}>
      {messageOf(error)}
    </Notice>
  );
}

const Announcer = () => (
  <p class="visually-hidden" aria-live="polite">
    {useCell(announcement)}
  </p>
);

export function Shell() {
  const path = useAddress().pathname.replace(/(.)\/$/, '$1');
  const ready = useLatest() !== null;
  const away = useAway();
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);
  useEffect(() => {
    if (shownPath.current !== path) main.current?.focus({ preventScroll: true });
    shownPath.current = path;
  }, [path]);

  return (
    <>
      <TopBar path={path} />
      <main id="main" ref={main} class="stack" tabIndex={-1}>
        <ConnectionBanner />
        {ready ? <GuardedRoute key={path} path={path} /> : !away && <Loading />}
        <Announcer />
      </main>
      <Prompts />
    </>
  );
}
