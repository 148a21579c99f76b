import type { ComponentChildren } from 'preact';
import { navigate } from '../lib/router.ts';

interface Props {
  href: string;
  class?: string;
  current?: boolean;
  children: ComponentChildren;
}

/** A link to another page of the dashboard, followed without a reload. */
export function Link({ href, current, ...rest }: Props) {
  function follow(event: MouseEvent) {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(href);
  }
  return <a href={href} aria-current={current ? 'page' : undefined} onClick={follow} {...rest} />;
}
