import type { Role } from '@shared/registry';
import type { Grant } from '@shared/report';
import type { FiledBody } from '@trust/chain/filed-body';
import { textOf } from '@trust/json';
import { nameIn } from '@trust/particulars';
import type { Attribute } from '@trust/records';
import { BASE_TYPES, TYPES } from '@trust/vocabulary';

const MAX_TYPES = 100;
const GENERIC_TYPES = new Set<string>([...BASE_TYPES, TYPES.accreditation]);
const CITATION = /\/issuers\/([^/]+)\/attributes\/(?:0x)?([0-9a-f]{64})\/?(?:$|[?#])/i;

export function grantsOf(body: FiledBody | undefined): Grant[] {
  return (body?.grants ?? []).map((grant) => ({
    ...grant,
    types: grant.types.filter((type) => !GENERIC_TYPES.has(type)),
  }));
}

export function typesOf(body: FiledBody | undefined): string[] {
  return [...new Set(grantsOf(body).flatMap(({ types }) => types))].slice(0, MAX_TYPES);
}

/** For finding it. The name that is shown must be signed by an accreditor. */
export function claimedName(body: FiledBody | undefined): string | undefined {
  const subject = body?.subjects.find(({ id }) => id === body.holder) ?? body?.subjects[0];
  return nameIn(subject?.legalName ?? subject?.name ?? subject?.preferredName);
}

/** Whichever network they name: the tree shows where a link claims to hang, and the verifier says whether it holds. */
export function citationsOf(body: FiledBody | undefined): { did: string; id: string }[] {
  return (body?.cited ?? []).flatMap((url) => {
    const [, did, id] = CITATION.exec(url) ?? [];
    return did && id ? [{ did: did.replace(/%3a/gi, ':'), id: id.toLowerCase() }] : [];
  });
}

export function statusUrlsOf(body: FiledBody | undefined): string[] {
  return (body?.statuses ?? []).flatMap(
    (entry) => textOf(entry.statusListCredential ?? entry.revocationListCredential) ?? [],
  );
}

export function roleOf({ issuerType }: Pick<Attribute, 'issuerType'>): Role | undefined {
  return issuerType === 'Revoked' ? undefined : issuerType;
}
