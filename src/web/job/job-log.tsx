import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { LogLine } from '../../api/schemas/job.ts';
import type { Job } from '../../domain/job/job.ts';
import { isOpen } from '../../domain/job/states.ts';
import { apiUrl, get } from '../lib/api.ts';
import { formatPrecise, formatSeconds } from '../lib/time.ts';
import { useResource } from '../lib/use-resource.ts';
import { Checkbox } from '../ui/field.tsx';
import { Loaded } from '../ui/loaded.tsx';
import './job-log.css';

const SHOWN_LINES = 1000;
const NEAR_END_PX = 8;
// A line that reports a bad sector, but not one that counts none or only looks for them.
const BAD_LINE = /(?<!\b(?:0|no|for) )\b(?:bad (?:block|sector)|unreadable|unwritable|corrupt|misplaced)/i;

function useLogLines(job: Job) {
  const lines = useRef<LogLine[]>([]);
  async function loadMore(path: string) {
    const lastLine = () => lines.current.at(-1)?.line ?? 0;
    const fetched = await get<LogLine[]>(`${path}?after=${lastLine()}`);
    const added = fetched.filter(({ line }) => line > lastLine());
    if (added.length > 0) lines.current = [...lines.current, ...added].slice(-SHOWN_LINES);
    return lines.current;
  }
  return useResource(`burnin/${job.id}/log-lines`, { refreshMs: isOpen(job.state) && 1500, load: loadMore });
}

function Lines({
  lines,
  following,
  onFollow,
}: {
  lines: LogLine[];
  following: boolean;
  onFollow: (on: boolean) => void;
}) {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (following) box.current?.scrollTo({ top: box.current.scrollHeight });
  }, [lines, following]);
  const rendered = useMemo(
    () =>
      lines.map(({ line, created_at, text }) => (
        <p key={line} class={BAD_LINE.test(text) ? 'bad-line' : undefined}>
          <time dateTime={created_at} title={formatPrecise(created_at)}>
            {formatSeconds(created_at)}
          </time>
          {text}
        </p>
      )),
    [lines],
  );
  return (
    <div
      ref={box}
      class="output log"
      role="log"
      aria-label="Tool output"
      aria-live="off"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the log scrolls, by keyboard too
      tabIndex={0}
      onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) =>
        onFollow(scrollHeight - scrollTop - clientHeight < NEAR_END_PX)
      }
    >
      {lines.length === 0 ? <span class="muted">No output yet.</span> : rendered}
    </div>
  );
}

/** Follows the end until the reader scrolls away from it. */
export function JobLog({ job }: { job: Job }) {
  const log = useLogLines(job);
  const [following, setFollowing] = useState(true);
  return (
    <div class="stack tight">
      <div class="cluster spread">
        <h3>Output</h3>
        <div class="cluster log-controls">
          <Checkbox checked={following} onChange={setFollowing}>
            Auto-scroll
          </Checkbox>
          <a href={apiUrl(`burnin/${job.id}/log`)} download={`burnin-${job.id}.log`}>
            Whole log
          </a>
        </div>
      </div>
      <Loaded resource={log}>{(lines) => <Lines lines={lines} following={following} onFollow={setFollowing} />}</Loaded>
    </div>
  );
}
