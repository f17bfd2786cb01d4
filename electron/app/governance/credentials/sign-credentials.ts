import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Context } from '@app/workspace/context';
import type { ActionRun } from '@app/workspace/steps';
import { yielding } from '@app/workspace/yielding';
import { attributeUrl, schemaUrl } from '@ebsi/references';
import { TrustdeskError } from '@shared/errors/index';
import type { Json } from '@shared/review';
import { fold } from '@shared/text';
import type { NewCredential } from '@store/issued-credentials';
import { buildCredential, signCredential } from '@trust/create/credential';
import { statusEntry } from '@trust/create/status-list';
import { textOf } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import type { JsonObject } from '@trust/records';
import type { StatusPurpose } from '@trust/status/bitstring';
import { signWithKeyInUse } from '../documents/own-document';
import { listUrlOf, requireList, statusListStore, type ListAddress } from '../status/lists';
import { credentialStore, isoNow } from '../status/register';

const MAX_SEARCH_LENGTH = 2000;

// Aliases rather than interfaces, so that they fit a job's JSON.
/** What the credentials of one batch have in common. */
export type BatchTemplate = {
  batch: string;
  issuer: string;
  types: string[];
  schemaId: string;
  attributeId: string;
  /** The moment of signing unless given. */
  validFrom?: string;
  expires?: string;
  status?: { listId: string; purposes: StatusPurpose[] };
};

export type Holder = {
  /** The credential's id. It is chosen before signing, so that a step that runs twice issues once. */
  id: string;
  did: string;
  name?: string;
  claims: Record<string, Json>;
  /** In place of the batch's. */
  validFrom?: string;
  expires?: string;
};

/** The `vc` object, unsigned. */
export function draftCredential(
  context: Context,
  terms: BatchTemplate,
  holder: Holder,
  slot?: { list: ListAddress; position: number },
): JsonObject {
  const { network } = context;
  const [validFrom, expires] = [holder.validFrom ?? terms.validFrom, holder.expires ?? terms.expires];
  const entries = slot
    ? (terms.status?.purposes ?? []).map((purpose) =>
        statusEntry({ url: listUrlOf(context, slot.list, purpose), purpose }, slot.position),
      )
    : [];
  return buildCredential(terms.issuer, {
    id: holder.id,
    issuedAt: context.now(),
    validFrom: validFrom ? new Date(validFrom) : undefined,
    expiresAt: expires ? new Date(expires) : undefined,
    types: terms.types,
    subject: { ...holder.claims, id: holder.did },
    schemaUrl: schemaUrl(network, terms.schemaId),
    accreditationUrl: attributeUrl(network, terms.issuer, terms.attributeId),
    status: entries.length > 1 ? entries : entries[0],
  });
}

export function nameOfHolder({ name, claims }: Pick<Holder, 'name' | 'claims'>): string | undefined {
  const parts = [claims.givenName ?? claims.firstName, claims.familyName ?? claims.lastName];
  return textOf(parts.filter(textOf).join(' ')) ?? name ?? textOf(claims.legalName) ?? textOf(claims.name);
}

function wordsIn(value: Json | undefined): string[] {
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(wordsIn) : [String(value)];
}

export function rowOf(
  terms: Omit<BatchTemplate, 'schemaId'>,
  holder: Holder,
  vc: JsonObject,
  token: string,
): NewCredential {
  const words = [holder.id, holder.did, holder.name ?? '', ...terms.types];
  return {
    id: holder.id,
    batch: terms.batch,
    issuer: terms.issuer,
    subject: holder.did,
    subjectName: nameOfHolder(holder) ?? null,
    types: terms.types.join(' '),
    attributeId: terms.attributeId,
    issuedAt: String(vc.issued),
    expiresAt: textOf(vc.expirationDate) ?? null,
    suspendable: terms.status?.purposes.includes('suspension') ? 1 : 0,
    searchText: fold(`${words.join(' ')} ${wordsIn(holder.claims).join(' ').slice(0, MAX_SEARCH_LENGTH)}`),
    token,
  };
}

/**
 * Gives each holder a random index, signs, and files the credential in the register. The tokens come back in the
 * holders' order, and only from the register: no credential leaves that could not be revoked.
 */
export async function signCredentials(
  context: Context,
  terms: BatchTemplate,
  holders: readonly Holder[],
  why: string,
): Promise<string[]> {
  const store = credentialStore(context);
  const unsigned = holders.filter(({ id }) => !store.find(id));
  const list = terms.status && requireList(context, terms.status.listId);
  if (list && !list.proxyId) throw new TrustdeskError('STATUS_LIST_NEEDED', `The status list ${list.id} has no proxy.`);
  const ids = unsigned.map(({ id }) => id);
  const slots = list && statusListStore(context).assign(list.id, ids);
  const rows = await signWithKeyInUse(context, terms.issuer, why, async (signer) => {
    const signed: NewCredential[] = [];
    for await (const holder of yielding(unsigned)) {
      const slot = slots?.get(holder.id);
      const vc = draftCredential(context, terms, holder, list && slot && { list, position: slot.position });
      signed.push(rowOf(terms, holder, vc, await signCredential(signer, vc)));
    }
    return signed;
  });
  store.add(rows);
  return holders.flatMap(({ id }) => store.find(id)?.token ?? []);
}

/** Each keeps its id, claims, term and status entry. Only `issued` moves, since the new key did not exist before. */
export async function signCredentialsAgain(
  context: Context,
  { issuer, ids }: { issuer: string; ids: string[] },
  { why }: ActionRun,
): Promise<void> {
  const store = credentialStore(context);
  const tokens = await signWithKeyInUse(context, issuer, why, async (signer) => {
    const signed: { id: string; token: string }[] = [];
    for (const { id, token, state } of ids.flatMap((id) => store.find(id) ?? [])) {
      const { header, payload } = decodeJws(token);
      if (header.kid === signer.kid || payload.iss !== issuer || state === 'revoked') continue;
      signed.push({
        id,
        token: await signCredential(signer, { ...(payload.vc as JsonObject), issued: isoNow(context) }),
      });
      await letOthersRun();
    }
    return signed;
  });
  store.replaceTokens(tokens);
}
