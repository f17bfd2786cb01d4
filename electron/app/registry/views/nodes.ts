import type { Page, TrustNode } from '@shared/registry';
import type { AttributeRow } from '@store/mirror/attribute-tree';
import { namer } from './names';
import { iso, type OpenView } from './view';

function brokenAbove({ tree }: OpenView, row: AttributeRow): TrustNode['brokenAbove'] {
  const { rows, top } = tree.pathTo(row);
  const broken = rows.slice(0, -1).findLast((above) => tree.stateOf(above) !== 'active');
  if (broken) return { attributeId: broken.attributeId, did: broken.did, state: tree.stateOf(broken) };
  if (top === 'root') return undefined;
  return top === 'missing' ? { did: rows[0]?.accreditedBy, state: top } : { state: top };
}

export function nodeMaker(view: OpenView): (row: AttributeRow) => TrustNode {
  const { tree } = view;
  const named = namer(view);
  return (row) => ({
    ...named(row.did),
    attributeId: row.attributeId,
    role: row.role ?? undefined,
    state: tree.stateOf(row),
    types: JSON.parse(row.types) as string[],
    validFrom: row.validFrom === null ? undefined : iso(row.validFrom),
    validUntil: row.validUntil === null ? undefined : iso(row.validUntil),
    parentAttributeId: row.parent ? tree.byKey(row.parent)?.attributeId : undefined,
    accreditedBy: named(row.accreditedBy),
    childCount: tree.childCount(row),
    brokenAbove: brokenAbove(view, row),
  });
}

export function nodePage(view: OpenView, { items, total }: Page<AttributeRow>): Page<TrustNode> {
  return { items: items.map(nodeMaker(view)), total };
}
