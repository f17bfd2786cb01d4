import type { AttributeRow } from './mirror/attribute-tree';
import type { Mirror } from './mirror/mirror';
import { LATEST } from './mirror/records';

/** An attribute as the mirror indexes it. */
export type IndexedAttribute = Pick<AttributeRow, 'did' | 'attributeId' | 'role' | 'accreditedBy' | 'types'> & {
  filing: 'filed' | 'invited' | 'unreadable';
  hasOtherParents: 0 | 1;
};

const SELECT = `SELECT a.did, a.attribute_id AS attributeId, a.filing, a.role, a.accredited_by AS accreditedBy,
  a.other_parents IS NOT NULL AS hasOtherParents, a.types`;
const LIVE = `a.until > ${LATEST} AND a.filing <> 'revoked'`;

/** The attributes that cite one of these. One that cites nothing yet stands under the DID that reserved it. */
export function childrenOf(mirror: Mirror, parents: readonly string[]): IndexedAttribute[] {
  return mirror
    .prepare<IndexedAttribute>(
      `${SELECT} FROM json_each(@parents) p CROSS JOIN attribute a ON a.parent = p.value WHERE ${LIVE}
       UNION ALL
       ${SELECT} FROM attribute a INDEXED BY attribute_with_other_parents WHERE a.other_parents IS NOT NULL AND ${LIVE}
         AND EXISTS (SELECT 1 FROM json_each(a.other_parents) WHERE value IN (SELECT value FROM json_each(@parents)))`,
    )
    .all({ parents: JSON.stringify(parents) });
}

/** What these organisations have filed, leaving out some attributes. */
export function otherAttributesOf(
  mirror: Mirror,
  dids: readonly string[],
  except: readonly string[],
): IndexedAttribute[] {
  return mirror
    .prepare<IndexedAttribute>(
      `${SELECT} FROM json_each(@dids) d CROSS JOIN attribute a INDEXED BY attribute_by_did ON a.did = d.value
       WHERE a.attribute_id NOT IN (SELECT value FROM json_each(@except)) AND ${LIVE} AND a.filing = 'filed'`,
    )
    .all({ dids: JSON.stringify(dids), except: JSON.stringify(except) });
}

/** The organisations that hold or are invited to something that a DID signed or reserved. `under` are its attributes. */
export function granteesOf(mirror: Mirror, accreditor: string, under: readonly string[]): string[] {
  return mirror
    .prepare<{ did: string }>(
      `SELECT DISTINCT a.did FROM json_each(@parents) p CROSS JOIN attribute a ON a.parent = p.value
       WHERE ${LIVE} AND a.accredited_by = @accreditor`,
    )
    .all({ accreditor, parents: JSON.stringify([...under, accreditor, '']) })
    .map(({ did }) => did);
}
