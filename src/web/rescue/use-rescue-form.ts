import { useState } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import type { Job } from '../../domain/job/job.ts';
import type { RescueInput } from '../../domain/rescue/start.ts';
import { fieldError, RequestError, send } from '../lib/api.ts';
import { withoutFieldName } from '../lib/labels.ts';
import { useCurrent, useFromLive } from '../lib/live.ts';
import { operatorName, rememberOperator } from '../lib/operator.ts';
import { useAction } from '../lib/use-action.ts';
import { missingConsent, useConsent } from '../start/erase-warning.tsx';
import { whyNoSource, whyNoTarget } from './candidates.ts';
import { DEFAULT_OPTIONS, faultsIn, type Options } from './rescue-options.tsx';
import { IMAGE } from './target-choice.tsx';
import { asTarget } from './target-warning.ts';

export interface Request {
  source: Drive;
  /** The ended rescue to continue. `options` has its mapfile. */
  earlier?: { job: Job; options: Options; hadDomain: boolean };
}

/** The start of a rescue is refused for one cause at a time, which the reply lists under the source. */
function refusalOf(error: Error | undefined): string | undefined {
  const message = (error instanceof RequestError && error.reply.drives?.[0]?.message) || error?.message;
  return message && withoutFieldName(message);
}

/** It sends nothing until it has the consent that is needed. */
export function useRescueForm({ source: asOpened, earlier }: Request, onStarted: (job: Job) => void) {
  const [source = asOpened] = useCurrent([asOpened]);
  const [choice, setChoice] = useState(earlier?.job.target_id ?? '');
  const [imagePath, setImagePath] = useState('');
  const [options, setOptions] = useState(earlier?.options ?? DEFAULT_OPTIONS);
  const [operator, setOperator] = useState(operatorName);
  const [foundData, setFoundData] = useState(earlier?.job.failure_reason === 'DRIVE HAS DATA');

  const toImage = choice === IMAGE;
  const withMapfile = options.mapfile !== null;
  const listed = useFromLive(({ byId }) => byId.get(choice));
  const target = listed && asTarget(listed, { withMapfile, foundData });
  const [consent, changeConsent] = useConsent(target ? [target] : []);
  const faults = faultsIn(options, toImage);

  function findMissing(): string | null {
    if (whyNoSource(source)) return "The source can't be copied now";
    if (!target && !toImage) return earlier ? 'Plug in the target' : 'Choose where to copy it to';
    if (listed && whyNoTarget(listed, source)) return "The target can't be used now";
    const unread = [options.mapfile, options.domain].some((file) => file && file.text === undefined);
    if (unread || Object.values(faults).some(Boolean)) return 'Correct the options';
    if (!target) return imagePath.trim() === '' ? "Give the image's path" : null;
    // What an earlier rescue has copied is data too, but needs no consent.
    return missingConsent([target], { ...consent, eraseData: consent.eraseData || withMapfile });
  }
  const missing = findMissing();

  const start = useAction(async () => {
    if (missing) return;
    const request: RescueInput = {
      source_id: source.id,
      ...(target
        ? { target_id: target.id, confirm_serial: consent.typedSerial, erase_existing_data: consent.eraseData }
        : { image_path: imagePath.trim() }),
      retries: Number(options.retries),
      fill: options.fill,
      mapfile: options.mapfile?.text,
      domain: options.domain?.text,
      operator,
    };
    const { job } = await send<{ job: Job }>('rescue/start', request).catch((error) => {
      if (error instanceof RequestError && error.reply.drives?.[0]?.reason === 'DRIVE HAS DATA') setFoundData(true);
      throw error;
    });
    rememberOperator(operator);
    onStarted(job);
  });

  const badPath = fieldError(start.error, 'image_path');
  const errors = {
    ...faults,
    imagePath: badPath,
    // The new job makes both drives busy, and that can be heard of before the reply to its start.
    source: start.busy ? null : whyNoSource(source),
    target: start.busy || !listed ? null : whyNoTarget(listed, source),
    refusal: badPath ? null : refusalOf(start.error),
  };

  return {
    ...{ source, target, choice, toImage, imagePath, options, withMapfile, operator, consent, missing, errors, start },
    changeConsent,
    setOperator,
    choose(next: string) {
      setChoice(next);
      setFoundData(false);
      changeConsent({ typedSerial: '', eraseData: false });
      start.clear();
    },
    changeImagePath(path: string) {
      setImagePath(path);
      start.clear();
    },
    changeOptions(change: Partial<Options>) {
      setOptions((old) => ({ ...old, ...change }));
      start.clear();
    },
  };
}
