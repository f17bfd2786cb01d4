import { z } from 'zod';
import type { CopiesSync } from '../copies';
import { operation } from './operation';

/** Answers from the mirror, and opens no socket. */
export const offlineField = { offline: z.boolean().default(false) };

export const copiesApi = {
  /** Mirrors timestamps, records and case files: those that concern this workspace, and the others if few or `all`. */
  'copies.sync': operation('write', { all: z.boolean().default(false) }).returns<CopiesSync>(),
};
