import type { Context } from '@app/workspace/context';
import { findIdentity, knownIdentity, listIdentities, quoteName } from '@app/workspace/stores/identities';
import { workspaceStore } from '@app/workspace/workspace-database';
import type { IssuedCredential, StatusChange } from '@shared/credentials';
import { theOnly } from '@shared/errors/index';
import type { Page } from '@shared/registry';
import type { Actor } from '@shared/review';
import { fold } from '@shared/text';
import { credentialTables } from '@store/credential-tables';
import { IssuedCredentialStore, type CredentialFilter, type StoredCredential } from '@store/issued-credentials';
import { isoOf, secondsOf } from '@trust/time';

const EXPORT_PAGE = 500;
const MIN_PREFIX_LENGTH = 8;

export const credentialStore = workspaceStore(credentialTables, (database) => new IssuedCredentialStore(database));

export interface RegisterQuery extends Pick<CredentialFilter, 'batch' | 'state'> {
  as?: string;
  search?: string;
}

export const isoNow = (context: Context): string => isoOf(secondsOf(context.now()));

export const actorOf = (context: Context, did: string): Actor => ({
  did,
  name: findIdentity(context, did)?.name ?? did,
});

function changesOf({ listId, state, suspendable }: StoredCredential): StatusChange[] {
  if (listId === null || state === 'revoked') return [];
  if (state === 'suspended') return ['resume', 'revoke'];
  return suspendable ? ['suspend', 'revoke'] : ['revoke'];
}

export function describeCredentials(context: Context, rows: readonly StoredCredential[]): IssuedCredential[] {
  const issuers = new Map([...new Set(rows.map(({ issuer }) => issuer))].map((did) => [did, actorOf(context, did)]));
  return rows.map((row) => describeCredential(context, row, issuers.get(row.issuer)));
}

export function describeCredential(
  context: Context,
  row: StoredCredential,
  issuer = actorOf(context, row.issuer),
): IssuedCredential {
  return {
    id: row.id,
    issuer,
    subject: row.subject,
    subjectName: row.subjectName ?? undefined,
    types: row.types.split(' '),
    issuedAt: row.issuedAt,
    expiresAt: row.expiresAt ?? undefined,
    state: row.state,
    expired: row.expiresAt !== null && row.expiresAt < isoNow(context),
    changedAt: row.changedAt ?? undefined,
    reason: row.reason ?? undefined,
    published: row.published === 1,
    changes: changesOf(row),
    statusListId: row.listId ?? undefined,
    statusIndex: row.position ?? undefined,
    batch: row.batch,
  };
}

export function filterOf(context: Context, { as, search, batch, state }: RegisterQuery): CredentialFilter {
  const words = fold(search ?? '')
    .split(/\s+/)
    .filter(Boolean);
  const issuer = as && knownIdentity(context, as).did;
  const issuerNames = Object.fromEntries(listIdentities(context).map(({ did, name }) => [did, fold(name)]));
  return { now: isoNow(context), issuer, words, issuerNames, batch, state };
}

/** Oldest first, a page at a time, so that a large register is never all in memory. */
export function* credentialPages(context: Context, query: RegisterQuery): Generator<StoredCredential[]> {
  const filter = filterOf(context, query);
  for (let after: number | undefined; ;) {
    const rows = credentialStore(context).page({ ...filter, after }, 'ASC', EXPORT_PAGE);
    if (rows.length === 0) return;
    yield rows;
    after = rows.at(-1)?.sequence;
  }
}

/** By its id, with or without `urn:uuid:`, or by the start of the id where only one has it. */
export function requireCredential(context: Context, written: string): StoredCredential {
  const store = credentialStore(context);
  const id = `urn:uuid:${written.toLowerCase().replace(/^urn:uuid:/, '')}`;
  const matches = () => (id.length >= 'urn:uuid:'.length + MIN_PREFIX_LENGTH ? store.startingWith(id) : []);
  const what = `credential in the register of ${context.network.name}`;
  return store.find(written) ?? store.find(id) ?? theOnly(matches(), 'CREDENTIAL_UNKNOWN', what, quoteName(written));
}

/** The attributes (64 hex digits) that credentials issued here cite as their issuer's accreditation. */
export function citedAttributeIds(context: Context): string[] {
  return credentialStore(context).attributeIds();
}

/** The credentials that are neither revoked nor expired, and would fail without these attributes. */
export function credentialsCiting(
  context: Context,
  attributeIds: readonly string[],
  limit: number,
): Page<IssuedCredential> {
  const filter: CredentialFilter = { now: isoNow(context), state: 'in-force', attributeIds };
  const store = credentialStore(context);
  return { items: describeCredentials(context, store.page(filter, 'DESC', limit)), total: store.count(filter) };
}
