import { useLayoutEffect, useRef } from 'preact/hooks';
import { FILLS, type Fill, MAX_RETRIES } from '../../domain/rescue/limits.ts';
import { Field, TextField } from '../ui/field.tsx';
import { type ChosenFile, MapfileField } from './mapfile-field.tsx';

export interface Options {
  retries: string;
  fill: Fill;
  mapfile: ChosenFile | null;
  domain: ChosenFile | null;
}
export const DEFAULT_OPTIONS: Options = { retries: '1', fill: 'zeros', mapfile: null, domain: null };

const FILL_LABELS: Record<Fill, string> = {
  zeros: 'Zeros',
  marker: 'A marker, to find the damaged files by',
  none: 'Nothing: what the target held stays',
};

type Errors = Partial<Record<'retries' | 'mapfile' | 'domain', string>>;

export function faultsIn({ retries, mapfile, domain }: Options, toImage: boolean): Errors {
  const countable = /^\d+$/.test(retries.trim()) && Number(retries) <= MAX_RETRIES;
  return {
    retries: countable ? undefined : `Give a whole number from 0 to ${MAX_RETRIES}.`,
    mapfile: toImage && mapfile ? 'An image is a new file, so it has no rescue to continue.' : mapfile?.problem,
    domain: domain?.problem,
  };
}

interface Props {
  options: Options;
  sourceBytes: number;
  /** The mapfile is an earlier job's, and not the user's to choose. */
  continues: boolean;
  errors: Errors;
  onChange: (change: Partial<Options>) => void;
}

export function RescueOptions({ options, sourceBytes, continues, errors, onChange }: Props) {
  const fold = useRef<HTMLDetailsElement>(null);
  const error = errors.retries ?? errors.mapfile ?? errors.domain;
  useLayoutEffect(() => {
    if (error && fold.current) fold.current.open = true;
  }, [error]);
  return (
    <details ref={fold} class="rescue-fold">
      <summary>Options</summary>
      <div class="stack">
        <TextField
          label="Retries"
          hint="Further passes over the bad sectors."
          inputMode="numeric"
          value={options.retries}
          error={errors.retries}
          onInput={(retries) => onChange({ retries })}
        />
        <Field label="Fill" hint="What is written where nothing could be read.">
          {(control) => (
            <select
              {...control}
              class="input"
              value={options.fill}
              onChange={({ currentTarget }) => onChange({ fill: FILLS[currentTarget.selectedIndex] })}
            >
              {FILLS.map((fill) => (
                <option key={fill} value={fill}>
                  {FILL_LABELS[fill]}
                </option>
              ))}
            </select>
          )}
        </Field>
        {!continues && (
          <MapfileField
            label="Mapfile"
            hint="From ddrescue or an earlier job, to continue a rescue that was begun on this target."
            sourceBytes={sourceBytes}
            value={options.mapfile}
            error={errors.mapfile}
            onChange={(mapfile) => onChange({ mapfile })}
          />
        )}
        <MapfileField
          label="Domain"
          hint="A mapfile whose finished ranges are the only ones to copy."
          sourceBytes={sourceBytes}
          partial
          value={options.domain}
          error={errors.domain}
          onChange={(domain) => onChange({ domain })}
        />
      </div>
    </details>
  );
}
