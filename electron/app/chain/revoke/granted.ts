import type { NamedDid } from '@shared/chain';
import { accreditedBy } from '@store/dependants';
import type { Context } from '../../context';
import { mirrorOf } from '../../registry/mirror-database';
import { didsKnownAs } from '../../registry/views/names';
import { mirroredHoldings } from '../holdings';
import { named } from '../names';
import { invitationStore } from '../store';

const SHOWN = 50;

/** The first of the organisations that hold something from an accreditor, by a part of their DID or local name. */
export function findGranted(context: Context, accreditor: string, search: string): NamedDid[] {
  const text = search.trim();
  const known = new Set(text ? [...didsKnownAs(context, text), ...invitationStore(context).inviteesNamed(text)] : []);
  const own = mirroredHoldings(context, accreditor).map(({ attributeId }) => attributeId);
  return accreditedBy(mirrorOf(context), accreditor, own)
    .filter((did) => did.includes(text) || known.has(did))
    .slice(-SHOWN)
    .reverse()
    .map((did) => named(context, did));
}
