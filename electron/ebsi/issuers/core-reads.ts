import { isObject } from '@trust/json';
import { bareId, type Attribute } from '@trust/records';
import { coreRevisionId } from '../attribute-ids';
import { readAttribute } from '../replies';
import type { GenerationReads } from './generation-reads';

const ID = /^(0x)?[0-9a-f]{64}$/i;

export const coreReads: GenerationReads = {
  listsLatestRevisions: false,

  /** Without its parent, nobody could tell whether an attribute still stands. */
  readAttribute(value: unknown): Attribute | undefined {
    const attribute = readAttribute(value);
    const parent = isObject(value) ? value.parentAttributeId : undefined;
    if (!attribute || typeof parent !== 'string' || !ID.test(parent)) return undefined;
    return { ...attribute, parentAttributeId: bareId(parent) };
  },

  /** A revision's id covers its position, and filing a body keeps the metadata. Most attributes were filed once. */
  deriveHistory(did: string, attributeId: string, latest: Attribute): Attribute[] | undefined {
    if (latest.body === '' || !ID.test(attributeId)) return undefined;
    const isSecond = coreRevisionId(did, attributeId, 1, Buffer.from(latest.body)) === latest.hash;
    return isSecond ? [{ ...latest, hash: attributeId, body: '' }, latest] : undefined;
  },
};
