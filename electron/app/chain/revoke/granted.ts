import type { NamedDid } from '@shared/chain';
import { granteesOf } from '@store/dependants';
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
  const dids = text ? [...didsKnownAs(context, text), ...invitationStore(context).inviteesNamed(text)] : [];
  const under = mirroredHoldings(context, accreditor).map(({ attributeId }) => attributeId);
  return granteesOf(mirrorOf(context), { accreditor, under, text, dids, limit: SHOWN }).map((did) =>
    named(context, did),
  );
}
