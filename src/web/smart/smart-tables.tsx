import { formatNumber } from '../../domain/format.ts';
import type { SmartReport } from '../../domain/smart/report.ts';
import { NO_VALUE } from '../lib/labels.ts';

const RESULT_TONES = { passed: 'good', failed: 'bad', aborted: 'neutral', running: 'busy' } as const;

const shown = (value: number | null) => (value === null ? NO_VALUE : formatNumber(value));

export function SelfTestLog({ report: { self_test_log } }: { report: SmartReport }) {
  if (!self_test_log?.length) return null;
  return (
    <details>
      <summary>The drive's self-test log</summary>
      <table class="table flush">
        <thead>
          <tr>
            <th>Test</th>
            <th>Result</th>
            <th class="number">At hour</th>
            <th class="number">First bad LBA</th>
          </tr>
        </thead>
        <tbody>
          {self_test_log.map(({ type, result, description, hours, lba }, index) => (
            <tr key={index}>
              <td>{type}</td>
              <td class="toned" data-tone={RESULT_TONES[result]}>
                {description}
              </td>
              <td class="number">{shown(hours)}</td>
              <td class="number">{shown(lba)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  );
}

export function Attributes({ report: { attributes } }: { report: SmartReport }) {
  if (attributes.length === 0) return null;
  return (
    <details>
      <summary>All {attributes.length} attributes</summary>
      <table class="table flush small attributes">
        <thead>
          <tr>
            <th>Attribute</th>
            <th class="number">Value</th>
            <th class="number">Worst</th>
            <th class="number">Limit</th>
            <th class="number">Raw</th>
          </tr>
        </thead>
        <tbody>
          {attributes.map(({ id, name, value, worst, threshold, raw, raw_text, prefail, when_failed }) => (
            <tr key={id} data-tone={when_failed ? (prefail && when_failed === 'now' ? 'bad' : 'warn') : undefined}>
              <th scope="row" class="prose">
                {id} {name.replaceAll('_', ' ')}
              </th>
              <td class="number">{shown(value)}</td>
              <td class="number">{shown(worst)}</td>
              <td class="number">{shown(threshold)}</td>
              <td class="number" title={raw_text}>
                {shown(raw)}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  );
}
