import { z } from 'zod';
import type { Review } from '../review';
import { FileHandle, operation } from './operation';

export const attributesApi = {
  /** Trusted Issuers Registry v4 lets an accreditor store an accreditation itself, with no invitation. */
  'attributes.file': operation('read', {
    as: z.string().max(300),
    file: FileHandle,
    /** The attribute to add a revision to. By default the one that the accreditation names, else a new one. */
    replaces: z.string().max(100).optional(),
    /** Undo a revocation that stands in the way. */
    reinstate: z.boolean().optional(),
    /** Whom it must be made out to. */
    did: z.string().max(300).optional(),
  }).returns<Review>(),
};
