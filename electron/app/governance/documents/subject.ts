import { documentKeys, type DocumentKey } from '@app/signing/identities/document-keys';
import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import { keyLabel } from '@app/signing/steps/names';
import type { Context } from '@app/workspace/context';
import { dateReader, lastMomentOf } from '@app/workspace/files/read-date';
import { findIdentity, quoteName } from '@app/workspace/stores/identities';
import type { KeyPurpose } from '@shared/dids';
import { TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity, type IdentityKey } from '@shared/identity';
import type { Actor } from '@shared/review';
import type { DidDocument } from '@trust/records';
import { secondsOf } from '@trust/time';
import { requireDocument } from './own-document';

/** The DID that is to be changed, as the registry has it now. */
export interface Subject extends Actor {
  document: DidDocument;
  listed: DocumentKey[];
  /** Where the DID is one of this workspace's. */
  identity?: Identity;
}

/** One of a DID's keys: in its document, in this workspace, or both. */
export interface NamedKey {
  id: string;
  label: string;
  listed?: DocumentKey;
  held?: IdentityKey;
}

export async function readSubject(context: Context, nameOrDid: string): Promise<Subject> {
  const { did, name = did } = partyByNameOrDid(context, nameOrDid);
  const document = await requireDocument(context, { did, name });
  return { did, name, document, listed: documentKeys(document), identity: findIdentity(context, did) };
}

export function namedKey({ listed: inDocument, identity }: Subject, id: string): NamedKey {
  const listed = inDocument.find((key) => key.id === id);
  const held = identity?.keys.find((key) => key.id === id && (!listed || listed.thumbprint === key.thumbprint));
  const print = listed?.fingerprint ?? held?.fingerprint;
  return { id, label: print ? keyLabel(held?.role, print) : `key ${id}`, listed, held };
}

/** By its id, its role, or its fingerprint, of which the first two groups are enough. */
export function findKey(subject: Subject, written: string): NamedKey {
  const { did, name, listed, identity } = subject;
  const all = [...listed, ...(identity?.keys ?? [])];
  const digits = written.replace(/[\s:]/g, '').toUpperCase();
  const byId = all.find(({ id }) => id === written || `${did}#${id}` === written || `#${id}` === written);
  const role = (['control', 'signing', 'encryption'] as const).find((known) => known === written);
  const byRole = identity && role && activeKey(identity, role);
  const byPrint = new Set(
    all
      .filter(({ fingerprint }) => digits.length >= 8 && fingerprint?.replaceAll(' ', '').startsWith(digits))
      .map(({ id }) => id),
  );
  const id = byId?.id ?? byRole?.id ?? (byPrint.size === 1 ? [...byPrint][0] : undefined);
  if (id !== undefined) return namedKey(subject, id);
  throw new TrustdeskError('DID_CHANGE_REFUSED', `${name} has no key ${quoteName(written)}.`);
}

export function listedKey(subject: Subject, written: string): NamedKey & { listed: DocumentKey } {
  const key = findKey(subject, written);
  if (key.listed) return { ...key, listed: key.listed };
  throw new TrustdeskError('DID_CHANGE_REFUSED', `The document of ${subject.name} does not list the ${key.label}.`);
}

/** In seconds. A day alone is its start in the past and its end in the future, so that neither falls short. */
export function readMoment(context: Context, written: string, when: 'past' | 'future'): number {
  const date = dateReader()(written);
  if ('fault' in date) throw new TrustdeskError('INVALID_INPUT', `The date ${date.fault}`);
  const seconds = secondsOf(new Date(when === 'past' ? date.iso : lastMomentOf(date.iso)));
  if (seconds > 0 && seconds > secondsOf(context.now()) === (when === 'future')) return seconds;
  throw new TrustdeskError('INVALID_INPUT', `The date must be in the ${when}.`);
}

export const may = (purpose: KeyPurpose, { listed }: NamedKey): boolean => listed?.purposes.includes(purpose) ?? false;
export const controls = (key: NamedKey): boolean => may('capabilityInvocation', key);

export const signs = (key: NamedKey): boolean => may('assertionMethod', key) || key.held?.role === 'signing';
