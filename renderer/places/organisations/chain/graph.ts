import type { TrustNode } from '@shared/registry';
import { hierarchy, tree } from 'd3-hierarchy';

export const MOST_CHILDREN = 3;
export const BOX = { width: 112, pathWidth: 200, height: 44 };
const GAP = { x: 6, y: 20 };

interface Item {
  /** Absent in the box that stands for the children left out. */
  node?: TrustNode;
  more?: number;
  isChild?: boolean;
  children?: Item[];
}

/** The path from the root down to the selection, and the first of those that it accredited. */
export function layOut(path: TrustNode[], children: TrustNode[]) {
  const total = children.length > 0 ? (path.at(-1)?.childCount ?? 0) : 0;
  const shown = total > MOST_CHILDREN ? children.slice(0, MOST_CHILDREN - 1) : children;
  const leaves: Item[] = shown.map((node) => ({ node, isChild: true }));
  if (total > shown.length) leaves.push({ more: total - shown.length, isChild: true });
  const [top = {}] = path.reduceRight<Item[]>((below, node) => [{ node, children: below }], leaves);

  const root = tree<Item>().nodeSize([BOX.width + GAP.x, BOX.height + GAP.y])(hierarchy(top));
  return {
    width: MOST_CHILDREN * (BOX.width + GAP.x),
    height: root.height * (BOX.height + GAP.y) + BOX.height,
    boxes: root.descendants().map(({ data, x, y }) => {
      const width = data.isChild && leaves.length > 1 ? BOX.width : BOX.pathWidth;
      return { node: data.node, more: data.more, x: x - width / 2, y, width };
    }),
    edges: root.links().map(({ source, target }) => ({
      d: `M${source.x},${source.y + BOX.height}v${GAP.y / 2}H${target.x}V${target.y}`,
      isBroken: source.data.node?.state !== 'active',
    })),
  };
}
