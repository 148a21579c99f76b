import { z } from 'zod';
import { MAX_NAME_LENGTH } from '../../domain/job/start.ts';

export const operatorSchema = z.string().max(MAX_NAME_LENGTH).trim().default('').describe('A name for the audit log.');

/** The body of a cancel or a reset, which can be left out. */
export const actionSchema = z.strictObject({ operator: operatorSchema });
