import type { CheckContext } from '../checks/context';
import type { Answer } from '../evidence';
import { statedAttributeId, type Credential } from '../formats/credential';
import { textOf } from '../json';
import type { AttributeRecord } from '../records';
import { normaliseAttributeId } from '../references';

/** What a `reservedAttributeId` may stand for: the id that is derived from it, and on Core also the value itself. */
export function reservedIdsOf(context: CheckContext, credential: Credential, did: string): string[] {
  const reserved = normaliseAttributeId(textOf(statedAttributeId(credential, did)) ?? '');
  if (!reserved) return [];
  const derived = context.verifier.evidence.references.attributeIdOf(did, reserved);
  return derived === reserved ? [reserved] : [derived, reserved];
}

/** The first of these attributes that is not absent. */
export async function firstAttribute(
  context: CheckContext,
  did: string,
  [id = '', ...others]: string[],
): Promise<{ id: string; answer: Answer<AttributeRecord> }> {
  const answer = await context.evidence.attribute(did, id);
  return answer.state === 'absent' && others.length > 0 ? firstAttribute(context, did, others) : { id, answer };
}
