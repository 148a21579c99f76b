import { BurninError } from '../client/error.ts';
import type { Fill } from '../domain/rescue/limits.ts';
import { type ActionOptions, connect, loginName } from './shared/connect.ts';
import { hasSeveralHosts } from './shared/hosts.ts';
import { consentToOverwrite, refuseInOwnWords } from './shared/input/consent.ts';
import { readMapfile } from './shared/input/mapfile-option.ts';
import { jsonLines } from './shared/output/print.ts';
import { seeThrough } from './shared/progress/see-through.ts';

interface Options extends ActionOptions {
  image?: string;
  confirm?: string;
  eraseExistingData?: boolean;
  retries?: number;
  mapfile?: string;
  domain?: string;
  fill?: Fill;
  wait?: boolean;
}

const FLAGS: Record<string, string> = {
  source_id: 'SOURCE',
  target_id: 'TARGET',
  image_path: '--image',
  confirm_serial: '--confirm',
};

function inOwnWords(error: unknown): never {
  const [wrong] = error instanceof BurninError ? error.fields : [];
  if (wrong) throw new Error(`Nothing was started. ${FLAGS[wrong.field] ?? `--${wrong.field}`}: ${wrong.message}.`);
  refuseInOwnWords('rescue', error);
}

export async function rescue(source: string, target: string | undefined, options: Options): Promise<number> {
  const { image, confirm, eraseExistingData, retries, fill, operator = loginName(), wait, json } = options;
  if ((target === undefined) === (image === undefined))
    throw new Error('Give either a TARGET drive to overwrite, or --image with the path of a new file on the host.');
  const mapfile = await readMapfile('mapfile', options.mapfile);
  const domain = await readMapfile('domain', options.domain);
  const client = connect();
  const status = await client.status();
  const consent = { confirm, eraseExistingData, continues: mapfile !== undefined };
  const places =
    target === undefined
      ? { source_id: source, image_path: image }
      : await consentToOverwrite(client, status, { source, target }, consent);
  const input = { ...places, erase_existing_data: eraseExistingData, retries, mapfile, domain, fill, operator };
  const job = await client.startRescue(input).catch(inOwnWords);
  const namesHosts = hasSeveralHosts(status);
  return seeThrough(client, [job], { namesHosts, wait, ...(json && { asJson: ([only]) => jsonLines(only) }) });
}
