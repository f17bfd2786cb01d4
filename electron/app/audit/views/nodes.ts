import { namer } from '@app/mirror/names/naming';
import type { JudgedView } from '@app/verify/states';
import { yielding } from '@app/workspace/yielding';
import type { Page, TrustNode } from '@shared/registry';
import { iso } from '@shared/time';
import type { AttributeRow } from '@store/mirror/attribute-tree';

export function nodeMaker(view: JudgedView): (row: AttributeRow) => Promise<TrustNode> {
  const { tree } = view;
  const named = namer(view);
  return async (row) => ({
    ...named(row.did),
    attributeId: row.attributeId,
    role: row.role ?? undefined,
    ...(await view.judge(row)),
    types: JSON.parse(row.types) as string[],
    validFrom: row.validFrom === null ? undefined : iso(row.validFrom),
    validUntil: row.validUntil === null ? undefined : iso(row.validUntil),
    parentAttributeId: row.parent ? tree.byKey(row.parent)?.attributeId : undefined,
    accreditedBy: named(row.accreditedBy),
    childCount: tree.childCount(row),
  });
}

export async function nodesOf(view: JudgedView, rows: AttributeRow[]): Promise<TrustNode[]> {
  const toNode = nodeMaker(view);
  const nodes: TrustNode[] = [];
  for await (const row of yielding(rows)) nodes.push(await toNode(row));
  return nodes;
}

export async function nodePage(view: JudgedView, { items, total }: Page<AttributeRow>): Promise<Page<TrustNode>> {
  return { items: await nodesOf(view, items), total };
}
