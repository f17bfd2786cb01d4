import { stripVTControlCharacters } from 'node:util';
import type { NamedDid } from '@shared/chain';
import type { Context } from '../context';
import { findIdentity } from '../identities/find-identity';
import { annotations } from '../registry/views/names';
import { invitationStore } from './store';

const MAX_NAME_LENGTH = 200;

/** One line that can be typed to confirm a revocation, whatever the cell or the card that it came from held. */
export function plainName(name: string | undefined): string | undefined {
  const visible = stripVTControlCharacters(name ?? '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/\p{Cf}/gu, '');
  return visible.normalize('NFC').slice(0, MAX_NAME_LENGTH).trim() || undefined;
}

/** Only by a name that someone in this workspace gave or approved: a review must not repeat what a DID calls itself. */
export function named(context: Context, did: string): NamedDid {
  const identity = findIdentity(context, did);
  const name =
    annotations(context).find(did)?.name ||
    (identity?.did === did
      ? identity.name
      : invitationStore(context)
          .madeFor(did)
          .find((made) => made.name)?.name);
  return { did, name: plainName(name) };
}

/** Lets the other screens show an organisation under the name that it was invited by. */
export function rememberName(context: Context, { did, name }: NamedDid): void {
  if (name && !findIdentity(context, did) && !annotations(context).find(did)?.name)
    annotations(context).set(did, { name });
}
