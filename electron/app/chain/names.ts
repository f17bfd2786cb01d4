import type { NamedDid } from '@shared/chain';
import type { Context } from '../context';
import { findIdentity } from '../identities/find-identity';
import { annotations } from '../registry/views/names';
import { invitationStore } from './store';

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
  return { did, name };
}

/** Lets the other screens show an organisation under the name that it was invited by. */
export function rememberName(context: Context, { did, name }: NamedDid): void {
  if (name && !findIdentity(context, did) && !annotations(context).find(did)?.name)
    annotations(context).set(did, { name });
}
