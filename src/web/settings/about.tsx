import type { UpdateCheck } from '../../api/schemas/status.ts';
import { get } from '../lib/api.ts';
import { useLive } from '../lib/live.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/status.tsx';

function outcomeOf({ enabled, error, update_available, latest_version, release_url }: UpdateCheck) {
  if (!enabled)
    return {
      tone: 'neutral',
      children: 'To check, set UPDATE_CHECK_URL to a GitHub or Forgejo "latest release" URL.',
    } as const;
  if (error) return { tone: 'warn', title: 'The check failed.', children: error } as const;
  if (!update_available) return { tone: 'good', title: 'This is the latest version.' } as const;
  const notes = release_url && /^https?:\/\//.test(release_url) && (
    <a href={release_url} target="_blank" rel="noreferrer">
      Release notes
    </a>
  );
  return { tone: 'busy', title: `Version ${latest_version} is available.`, children: notes } as const;
}

export function About() {
  const check = useAction(() => get<UpdateCheck>('updates/check'));
  return (
    <div class="stack">
      <div class="cluster spread">
        <strong>drive-burnin {useLive().status.version}</strong>
        <Button busy={check.busy} onClick={check.run}>
          Check for updates
        </Button>
      </div>
      <ErrorNotice error={check.error} />
      {check.result && <Notice role="status" {...outcomeOf(check.result)} />}
    </div>
  );
}
