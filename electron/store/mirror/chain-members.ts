import { untilChanged } from '../until-changed';
import type { AttributeTree } from './attribute-tree';
import type { Mirror } from './mirror';
import { HELD } from './records';

export interface ChainMembers {
  recordIds: Set<number>;
  attributeIds: Set<string>;
  dids: Set<string>;
}

export function wasEverRoot({ prepare }: Mirror, did: string): boolean {
  return prepare("SELECT 1 FROM attribute WHERE did = ? AND role = 'RootTAO'").get(did) !== undefined;
}

/**
 * A root's own attributes, those that the registry files under it, and all that cite any of these. Whether they are
 * sound plays no part, or an audit of the chain would leave out its faults.
 */
export function membersOf({ mirror, moment }: AttributeTree, root: string): ChainMembers {
  const query = mirror.prepare<{ recordId: number; attributeId: string; did: string }>(
    `WITH RECURSIVE
       second_parent AS MATERIALIZED (
         SELECT record_id, attribute_id, did, value AS parent FROM attribute, json_each(other_parents)
         WHERE other_parents IS NOT NULL AND ${HELD}),
       member (recordId, attributeId, did) AS (
         SELECT record_id, attribute_id, did FROM attribute WHERE ${HELD} AND @root =
           iif(role = 'RootTAO', did, (SELECT value ->> 'rootTao' FROM record WHERE id = record_id))
         UNION SELECT record_id, attribute_id, attribute.did FROM member CROSS JOIN attribute
           WHERE parent = attributeId AND ${HELD}
         UNION SELECT record_id, attribute_id, second_parent.did FROM member JOIN second_parent ON parent = attributeId)
       SELECT * FROM member`,
  );
  const rows = untilChanged([mirror.database], `members ${root} ${moment}`, () => query.all({ root, moment }));
  return {
    recordIds: new Set(rows.map(({ recordId }) => recordId)),
    attributeIds: new Set(rows.map(({ attributeId }) => attributeId)),
    dids: new Set(rows.map(({ did }) => did)),
  };
}
