import { useEffect, useState } from 'preact/hooks';
import { MAX_BODY_BYTES } from '../../api/schemas/constants.ts';
import { formatBytes } from '../../domain/format.ts';
import type { Policy } from '../../domain/job/job.ts';
import { decodeSaved } from '../../domain/saved-text.ts';
import type { Inspection } from '../../domain/smart/inspection.ts';
import { send } from '../lib/api.ts';
import { asError } from '../lib/use-action.ts';
import { PolicyChoice } from '../smart/policy-choice.tsx';
import { Button } from '../ui/button.tsx';
import { submitting, TextField } from '../ui/field.tsx';
import { Page } from '../ui/layout.tsx';
import { ErrorNotice } from '../ui/status.tsx';
import { InspectionResult } from './inspection-result.tsx';
import './inspect.css';

const TYPING_PAUSE_MS = 250;

const tooLarge = (what: string) =>
  new Error(
    `${what} is over ${formatBytes(MAX_BODY_BYTES)}, too large for a drive's report. Give one report, as text.`,
  );

async function judge(report: string, policy: Policy): Promise<Inspection> {
  if (new Blob([JSON.stringify({ report, policy })]).size > MAX_BODY_BYTES) throw tooLarge('The text');
  return send('inspect', { report, policy });
}

async function textOf(file: File): Promise<string> {
  if (/^image\/|pdf$/.test(file.type))
    throw new Error(`${file.name} is a picture or a PDF, which can't be read. Ask for the report as text.`);
  if (file.size > MAX_BODY_BYTES) throw tooLarge(file.name);
  return decodeSaved(new Uint8Array(await file.arrayBuffer()));
}

export function InspectPage() {
  const [question, ask] = useState<{ report: string; policy: Policy }>({ report: '', policy: 'new' });
  const [answer, setAnswer] = useState<{ inspection?: Inspection; error?: Error }>({});
  const change = (part: Partial<typeof question>) => ask((asked) => ({ ...asked, ...part }));

  useEffect(() => {
    // A verdict never stands beside a report that it is not about.
    setAnswer({});
    if (question.report.trim() === '') return;
    let current = true;
    const timer = setTimeout(() => {
      judge(question.report, question.policy).then(
        (inspection) => current && setAnswer({ inspection }),
        (thrown) => current && setAnswer({ error: asError(thrown) }),
      );
    }, TYPING_PAUSE_MS);
    return () => {
      current = false;
      clearTimeout(timer);
    };
  }, [question]);

  const open = (file: File | undefined) =>
    file &&
    textOf(file).then(
      (report) => change({ report }),
      (thrown) => setAnswer({ error: asError(thrown) }),
    );

  // Anywhere on the page, as a file that misses the box would otherwise be opened in the page's place.
  useEffect(() => {
    const listening = new AbortController();
    const take = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'drop') open(event.dataTransfer.files[0]);
    };
    for (const type of ['dragover', 'drop'] as const) addEventListener(type, take, { signal: listening.signal });
    return () => listening.abort();
  }, []);

  return (
    <Page title="Inspect a report" note="Judge a drive before you buy it. Nothing is stored, and no drive is touched.">
      <div class="inspect">
        <form class="card" onSubmit={submitting(() => change({}))}>
          <TextField
            label="Report"
            name="report"
            hint="Paste it, or drop its file on this page. Ask the seller for smartctl -x, which shows the most."
            placeholder="The output of smartctl, nvme smart-log or CrystalDiskInfo"
            mono
            rows={16}
            value={question.report}
            onInput={(report) => change({ report })}
          />
          <PolicyChoice value={question.policy} onChange={(policy) => change({ policy })} />
          <div class="cluster">
            <Button look="primary" submit>
              Inspect
            </Button>
            <label class="button">
              Open a file
              <input
                type="file"
                class="visually-hidden"
                onChange={({ currentTarget }) => {
                  open(currentTarget.files?.[0]);
                  currentTarget.value = '';
                }}
              />
            </label>
          </div>
        </form>
        <div class="stack">
          <ErrorNotice error={answer.error} />
          <InspectionResult inspection={answer.inspection} />
        </div>
      </div>
    </Page>
  );
}
