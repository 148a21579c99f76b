import type { Policy } from '../../domain/job/job.ts';
import { POLICY_LABELS } from '../lib/labels.ts';
import { Choice } from '../ui/field.tsx';

export const PolicyChoice = (props: { value: Policy; onChange: (policy: Policy) => void }) => (
  <Choice
    legend="Judge as"
    {...props}
    options={[
      { value: 'new', label: POLICY_LABELS.new, text: 'Any reallocated sector or media error fails it.' },
      { value: 'used', label: POLICY_LABELS.used, text: 'Old ones are a warning. It fails if they grow.' },
    ]}
  />
);
