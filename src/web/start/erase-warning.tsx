import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import { sameSerial } from '../../domain/drive/names.ts';
import { counted } from '../../domain/format.ts';
import { descriptionOf, isLocked, nameOf, standingOf } from '../drives/standing.ts';
import { hostOf, namedHost } from '../hosts/hosts.ts';
import { groupBy } from '../lib/group-by.ts';
import { availabilityText } from '../lib/labels.ts';
import { useLive } from '../lib/live.ts';
import { Checkbox, TextField } from '../ui/field.tsx';
import { Icon } from '../ui/icon.tsx';

export interface Consent {
  typedSerial: string;
  checkedSerials: boolean;
  eraseData: boolean;
}
const NO_CONSENT: Consent = { typedSerial: '', checkedSerials: false, eraseData: false };

export function useConsent(drives: Drive[]): [Consent, (change: Partial<Consent>) => void] {
  const [consent, setConsent] = useState(NO_CONSENT);
  const change = (part: Partial<Consent>) => setConsent((given) => ({ ...given, ...part }));
  // The user agreed to erase what the dialog showed. If more turns up, or on another host, that must be agreed to again.
  const contents = drives.map((drive) => drive.host_id + drive.availability + drive.availability_reason).join();
  useLayoutEffect(() => change({ eraseData: false }), [contents]);
  return [consent, change];
}

const withData = (drives: Drive[]) => drives.filter(({ availability }) => availability === 'has_data');
const only = (drives: Drive[]) => (drives.length === 1 ? drives[0] : undefined);

/** What the user has yet to do before the drives may be erased. */
export function missingConsent(drives: Drive[], { typedSerial, checkedSerials, eraseData }: Consent): string | null {
  const single = only(drives);
  if (withData(drives).length > 0 && !eraseData) return 'Tick "Erase the existing data"';
  if (single) return sameSerial(typedSerial, single.serial) ? null : 'Type the serial to start';
  return checkedSerials ? null : 'Tick the box under the serials';
}

/** The part of a start request that the consent stands for, or null while some of it is missing. */
export function confirmation(drives: Drive[], consent: Consent) {
  if (missingConsent(drives, consent)) return null;
  return {
    confirm_serials: only(drives) ? [consent.typedSerial] : drives.map(({ serial }) => serial),
    erase_existing_data: consent.eraseData,
  };
}

function WhatIsLost({ drive, inBatch }: { drive: Drive; inBatch: boolean }) {
  const free = drive.availability === 'free';
  return (
    <p class="toned small" data-tone={free ? 'neutral' : 'warn'}>
      {isLocked(drive) && <strong>Locked. </strong>}
      {free && inBatch ? 'No file system or pool was found.' : availabilityText(drive)}
    </p>
  );
}

const WHEN_ONLY_READ = {
  free: '',
  has_data: 'Its data stays as it is.',
  in_use: 'It is in use, and can stay so. Both its work and the test will be slower.',
};

function WhatIsKept({ drive }: { drive: Drive }) {
  if (drive.availability === 'unusable') return <WhatIsLost drive={drive} inBatch={false} />;
  return <p class="muted small">{WHEN_ONLY_READ[drive.availability]}</p>;
}

/** If `erases` is given, it also says what a test loses or keeps of each. */
export function DriveList({ drives, erases }: { drives: Drive[]; erases?: boolean }) {
  const { status } = useLive();
  return (
    <ul class="start-drives">
      {drives.map((drive) => (
        <li key={drive.id}>
          <strong class="mono">{nameOf(drive)}</strong>
          <p class="muted small">{descriptionOf(drive, namedHost(status, drive.host_id))}</p>
          {erases && <WhatIsLost drive={drive} inBatch={drives.length > 1} />}
          {erases === false && <WhatIsKept drive={drive} />}
          {standingOf(drive) === 'passed' && (
            <p class="toned small" data-tone="good">
              It has passed a burn-in already.
            </p>
          )}
        </li>
      ))}
    </ul>
  );
}

function Whereabouts({ drives }: { drives: Drive[] }) {
  const { status } = useLive();
  const hosts = [...groupBy(drives, ({ host_id }) => host_id)];
  if (!hosts.some(([id]) => namedHost(status, id))) return null;
  return (
    <ul aria-label="Hosts">
      {hosts.map(([id, held]) => (
        <li key={id}>
          {hosts.length > 1 ? `${counted(held.length, 'drive')} on` : 'On'} host <strong>{id}</strong>{' '}
          <span class="muted">{hostOf(status, id)?.name}</span>
        </li>
      ))}
    </ul>
  );
}

/** In place of those for a surface scan. */
export type EraseWords = Partial<Record<'title' | 'effect' | 'eraseData' | 'typeSerial' | 'mistyped', string>>;

interface Props {
  drives: Drive[];
  words?: EraseWords;
  consent: Consent;
  onChange: (change: Partial<Consent>) => void;
  children: ComponentChildren;
}

export function EraseWarning({ drives, words = {}, consent, onChange, children }: Props) {
  const single = only(drives);
  const holding = withData(drives).length;
  const typed = consent.typedSerial.trim();
  const mistyped = single && !single.serial.trim().toUpperCase().startsWith(typed.toUpperCase());
  return (
    <section class="erase-warning" data-tone="bad" aria-label="What will be erased">
      <h3>
        <Icon name="warning" />
        {words.title ?? `Everything on ${single ? 'this drive' : `these ${drives.length} drives`} will be erased`}
      </h3>
      <Whereabouts drives={drives} />
      <p>{words.effect ?? 'The surface scan overwrites every byte. Nothing can be recovered, even if you cancel.'}</p>
      <DriveList drives={drives} erases />
      {children}
      {holding > 0 && (
        <Checkbox checked={consent.eraseData} onChange={(eraseData) => onChange({ eraseData })}>
          {words.eraseData ?? `Erase the existing data on ${single ? 'this drive' : counted(holding, 'drive')}`}
        </Checkbox>
      )}
      {single ? (
        <TextField
          label={words.typeSerial ?? 'Type the serial to confirm'}
          mono
          value={consent.typedSerial}
          error={mistyped ? (words.mistyped ?? "That is not this drive's serial.") : undefined}
          onInput={(typedSerial) => onChange({ typedSerial })}
        />
      ) : (
        <Checkbox checked={consent.checkedSerials} onChange={(checkedSerials) => onChange({ checkedSerials })}>
          I have checked these {drives.length} serials, and want each drive erased
        </Checkbox>
      )}
    </section>
  );
}
