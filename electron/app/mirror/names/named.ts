import { stripVTControlCharacters } from 'node:util';
import type { Context } from '@app/workspace/context';
import { findIdentity } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { NamedDid } from '@shared/chain';
import { MAX_NAME_LENGTH } from '@shared/names';
import { annotations, presentTree } from './naming';
import { currentSignedName } from './signed-names';

/** One line that can be typed to confirm a revocation, whatever the cell or the card that it came from held. */
export function plainName(name: string | undefined): string | undefined {
  const visible = stripVTControlCharacters(name ?? '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/\p{Cf}/gu, '');
  return visible.normalize('NFC').slice(0, MAX_NAME_LENGTH).trim() || undefined;
}

/** By a name that this workspace gave or approved, or else one that an accreditor signed: a review must not repeat what a DID calls itself. */
export function named(context: Context, did: string): NamedDid {
  const identity = findIdentity(context, did);
  const name =
    annotations(context).find(did)?.name ||
    (identity?.did === did
      ? identity.name
      : (invitationStore(context).lastNameOf(did) ?? currentSignedName(presentTree(context), did)?.legalName));
  return { did, name: plainName(name) };
}

/** Lets the other screens show an organisation under the name that it was invited by. */
export function rememberName(context: Context, { did, name }: NamedDid): void {
  if (name && !findIdentity(context, did) && !annotations(context).find(did)?.name)
    annotations(context).set(did, { name });
}
