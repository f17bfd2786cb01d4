import { mirrorOf } from '@app/mirror/mirror-database';
import { named } from '@app/mirror/names/named';
import { didsKnownAs } from '@app/mirror/names/naming';
import type { Context } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { NamedDid } from '@shared/chain';
import { granteesOf } from '@store/dependants';
import { mirroredAttributes } from '../accreditations/issuer-attributes';

const SHOWN = 50;

/** The first of the organisations that hold something from an accreditor, by a part of their DID or local name. */
export function findGranted(context: Context, accreditor: string, search: string): NamedDid[] {
  const text = search.trim();
  const dids = text ? [...didsKnownAs(context, text), ...invitationStore(context).inviteesNamed(text)] : [];
  const under = mirroredAttributes(context, accreditor).map(({ attributeId }) => attributeId);
  return granteesOf(mirrorOf(context), { accreditor, under, text, dids, limit: SHOWN }).map((did) =>
    named(context, did),
  );
}
