import { formatBytes } from '../../domain/format.ts';
import type { Inspection } from '../../domain/smart/inspection.ts';
import { Findings } from '../smart/findings.tsx';
import { Attributes, SelfTestLog } from '../smart/smart-tables.tsx';
import { WatchedValues } from '../smart/watched-values.tsx';
import { Icon } from '../ui/icon.tsx';
import { Card, Facts } from '../ui/layout.tsx';
import '../job/verdict.css';

const VERDICTS = {
  pass: {
    tone: 'good',
    icon: 'check',
    word: 'Pass',
    text: 'The report shows nothing wrong. Only a burn-in proves the drive itself.',
  },
  warn: { tone: 'warn', icon: 'warning', word: 'Warning', text: 'Nothing fails the drive, but read this first.' },
  fail: { tone: 'bad', icon: 'cross', word: 'Fail', text: "Don't trust this drive with data." },
  unknown: { tone: 'neutral', icon: 'question', word: 'No verdict', text: '' },
} as const;

function Verdict({ inspection: { verdict, problem } }: { inspection: Inspection }) {
  const { tone, icon, word, text } = VERDICTS[verdict];
  return (
    <section class="verdict" data-tone={tone} aria-label="Verdict">
      <p class="verdict-word">
        <Icon name={icon} /> {word}
      </p>
      <p>{problem ?? text}</p>
    </section>
  );
}

function Readings({ inspection }: { inspection: Inspection }) {
  const { model, serial, firmware, capacity_bytes, temperature_c, policy } = inspection;
  return (
    <Card title="Readings">
      <Facts
        facts={[
          ['Model', model],
          ['Serial', serial],
          ['Firmware', firmware],
          ['Capacity', capacity_bytes ? formatBytes(capacity_bytes) : null],
          ['Temperature', temperature_c !== null && `${temperature_c} °C`],
        ]}
      />
      <WatchedValues readings={{ Reported: inspection }} policy={policy} />
      <SelfTestLog report={inspection} />
      <Attributes report={inspection} />
    </Card>
  );
}

export const InspectionResult = ({ inspection }: { inspection: Inspection | undefined }) => (
  <>
    <div class="stack tight" role="status">
      {inspection && <Verdict inspection={inspection} />}
      {inspection && <Findings findings={inspection.findings} />}
    </div>
    {inspection?.kind && <Readings inspection={inspection} />}
  </>
);
