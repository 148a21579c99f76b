import { z } from 'zod';
import { MAX_NAME_LENGTH } from '../job/start.ts';
import { FILLS, MAX_IMAGE_PATH_BYTES, MAX_RETRIES } from './limits.ts';
import { parseMapfile } from './mapfile.ts';

const name = z.string().max(MAX_NAME_LENGTH);

const imagePath = z
  .string()
  .refine((path) => new TextEncoder().encode(path).length <= MAX_IMAGE_PATH_BYTES, {
    error: `it is longer than ${MAX_IMAGE_PATH_BYTES} bytes`,
    abort: true,
  })
  .refine(
    (path) => path.startsWith('/') && /[^/]\.img$/.test(path),
    'give the whole path of a new file on the host, ending in .img, such as /mnt/tank/rescue.img',
  )
  .refine((path) => !/\p{Cc}|\/\.\.\//u.test(path), 'give a path with no ".." and no control character in it');

const mapfileText = (options: { mayHaveGaps: boolean }) =>
  z.string().transform((text, context) => {
    const parsed = parseMapfile(text, options);
    if (!('problem' in parsed)) return parsed;
    context.addIssue({ code: 'custom', message: parsed.problem });
    return z.NEVER;
  });

/** The body of `POST rescue/start`, and the input of the workflow. Strict, as a misspelt `mapfile` would clear the target. */
export const rescueRequestSchema = z
  .strictObject({
    source_id: name.min(1).describe('The failing drive. It is only read.'),
    target_id: name.min(1).optional().describe('The drive to overwrite: on the same host, and no smaller.'),
    confirm_serial: name.optional().describe("The target's serial."),
    erase_existing_data: z.boolean().default(false),
    image_path: imagePath.optional().describe('In place of a target: a new file on the host, ending in `.img`.'),
    retries: z.int().min(0).max(MAX_RETRIES).default(1).describe('Passes over the bad sectors.'),
    mapfile: mapfileText({ mayHaveGaps: false })
      .optional()
      .describe('The text of a ddrescue mapfile, to continue a rescue that was begun on this target.'),
    domain: mapfileText({ mayHaveGaps: true })
      .optional()
      .describe('A mapfile whose finished ranges are the only ones to copy.'),
    fill: z.enum(FILLS).default('zeros').describe('What is written where nothing could be read.'),
    operator: name.trim().default(''),
  })
  .superRefine(({ target_id, image_path, mapfile }, context) => {
    const refuse = (message: string, ...path: string[]) => context.addIssue({ code: 'custom', message, path });
    if ((target_id === undefined) === (image_path === undefined)) refuse('give either target_id or image_path');
    if (image_path !== undefined && mapfile !== undefined)
      refuse('an image is a new file, so it has no rescue to continue. Give a target_id, or leave it out', 'mapfile');
  });
/** The body of `POST rescue/start`. */
export type RescueInput = z.input<typeof rescueRequestSchema>;
/** With its defaults filled in, and its mapfiles parsed. */
export type RescueRequest = z.infer<typeof rescueRequestSchema>;
