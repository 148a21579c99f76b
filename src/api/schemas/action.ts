import { z } from 'zod';
import { operatorSchema } from '../../domain/audit.ts';

/** The body of a cancel or a reset, which can be left out. */
export const actionSchema = z.strictObject({ operator: operatorSchema });
