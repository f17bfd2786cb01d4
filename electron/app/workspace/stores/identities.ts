import { TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { IdentityStore, identityTables } from '@store/identities';
import type { Context, Task } from '../context';
import { workspaceStore } from '../workspace-database';

const NAMES_SUGGESTED = 8;
const MAX_QUOTED_LENGTH = 60;

export const identityStore = workspaceStore(identityTables, (database) => new IdentityStore(database));

/** By name, in any letter case, or by DID. It never sets up the demo chain. */
export function findIdentity(context: Context, nameOrDid: string): Identity | undefined {
  return identityStore(context).find(nameOrDid.trim());
}

export function listIdentities(context: Context): Identity[] {
  return identityStore(context).list();
}

/** The first use of an identity on the workspace's own sandbox brings the demo chain into being. */
export async function ensureDemoIdentities(context: Context, task?: Task): Promise<void> {
  if (context.network.kind === 'sandbox') await context.ports.hooks.ensureDemo(context, task);
}

/** Something long in place of a name may be a key pasted into the wrong field, so it is not repeated. */
export function quoteName(name: string): string {
  return name.length <= MAX_QUOTED_LENGTH || name.startsWith('did:') ? `"${name}"` : 'by that name';
}

/** Like `findIdentity`, but an unknown name is an error. For job steps, which must not set up the demo chain. */
export function knownIdentity(context: Context, nameOrDid: string): Identity {
  const identity = findIdentity(context, nameOrDid);
  if (identity) return identity;
  const names = listIdentities(context).map(({ name }) => name);
  const known = names.length > 0 && names.length <= NAMES_SUGGESTED ? ` It has ${names.join(', ')}.` : '';
  throw new TrustdeskError(
    'IDENTITY_UNKNOWN',
    `This workspace has no identity ${quoteName(nameOrDid)} on ${context.network.name}.${known}`,
  );
}

export async function requireIdentity(context: Context, nameOrDid: string, task?: Task): Promise<Identity> {
  await ensureDemoIdentities(context, task);
  return knownIdentity(context, nameOrDid);
}
