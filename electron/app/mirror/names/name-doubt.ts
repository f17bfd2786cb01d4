import { mixesAlphabets, type NameDoubt } from '@shared/names';
import type { AttributeTree } from '@store/mirror/attribute-tree';
import { likenessOf } from '@store/mirror/likeness';
import { currentSignedName, didsFiledLike } from './signed-names';

export function doubtOf(tree: AttributeTree, did: string, name: string): NameDoubt | undefined {
  if (mixesAlphabets(name)) return 'mixed-alphabets';
  const likeness = likenessOf(name);
  const others = didsFiledLike(tree, name)
    .filter((other) => other !== did)
    .flatMap((other) => currentSignedName(tree, other)?.legalName ?? [])
    .filter((other) => likenessOf(other) === likeness);
  if (others.length === 0) return undefined;
  return others.some((other) => other.toLowerCase() === name.toLowerCase()) ? 'duplicate' : 'look-alike';
}
