import { child, type CheckContext } from '../checks/context';
import { Findings, says, type Words } from '../checks/findings';
import { REVOKED_SINCE } from '../endings/words';
import type { Credential } from '../formats/credential';
import { textOf } from '../json';
import type { JsonObject } from '../records';
import { readBit } from './bitstring';
import { obtainList } from './obtain-list';

export interface ListKind {
  entryType: string;
  listType: string;
  urlField: string;
  indexField: string;
  /** For a kind that has only one. */
  purpose?: string;
  /** Its standard gives no order for the bits of a byte, and its reference library counts from the bottom. */
  isOrderOpen?: boolean;
}

const W3C_FIELDS = { urlField: 'statusListCredential', indexField: 'statusListIndex' };

export const LIST_KINDS: ListKind[] = [
  { entryType: 'StatusList2021Entry', listType: 'StatusList2021Credential', ...W3C_FIELDS },
  { entryType: 'BitstringStatusListEntry', listType: 'BitstringStatusListCredential', ...W3C_FIELDS },
  {
    entryType: 'RevocationList2020Status',
    listType: 'RevocationList2020Credential',
    urlField: 'revocationListCredential',
    indexField: 'revocationListIndex',
    purpose: 'revocation',
    isOrderOpen: true,
  },
];

const MOST_BITS_PER_ENTRY = 32;

function readCount(value: unknown): number | undefined {
  const count = typeof value === 'string' && /^\d{1,15}$/.test(value) ? Number(value) : value;
  return typeof count === 'number' && Number.isSafeInteger(count) && count >= 0 ? count : undefined;
}

function readSize(value: unknown): number | undefined {
  const size = readCount(value ?? 1);
  return size && size <= MOST_BITS_PER_ENTRY ? size : undefined;
}

/** The copy of the judged moment shows no revocation, but the latest may. */
async function isRevokedSince(context: CheckContext, issuer: string, url: string, bit: number): Promise<boolean> {
  const { options, evidence } = context;
  if (!options.at || options.at >= options.now) return false;
  const present = child({ ...context, evidence: evidence.uncited() }, { ...options, at: undefined });
  const { content } = await obtainList(present, url, issuer);
  return Boolean(content && readBit(content.bits, bit));
}

export async function checkListEntry(
  context: CheckContext,
  credential: Credential,
  entry: JsonObject,
  kind: ListKind,
): Promise<Findings> {
  const findings = new Findings();
  const field = `${credential.prefix}credentialStatus`;
  const malformed = (name: string, expected: Words) => {
    const message = says`${name} is ${{ found: entry[name] }}, and not ${expected}.`;
    return findings.fail('status', 'CLAIM_MALFORMED', message, `${field}.${name}`);
  };
  const url = textOf(entry[kind.urlField]);
  const index = readCount(entry[kind.indexField]);
  const statedSize = readSize(entry.statusSize);
  const purpose = kind.purpose ?? textOf(entry.statusPurpose);
  if (url === undefined) return malformed(kind.urlField, 'a URL');
  if (index === undefined) return malformed(kind.indexField, 'a whole number');
  if (!statedSize) return malformed('statusSize', says`from 1 to ${{ limit: MOST_BITS_PER_ENTRY }}`);
  if (purpose === undefined) return malformed('statusPurpose', 'a purpose');
  if (purpose !== 'revocation' && purpose !== 'suspension')
    return findings.unsupported('status', 'STATUS_UNSUPPORTED', 'The status purpose', purpose, field);

  const list = await obtainList(context, url, credential.issuer ?? '');
  findings.adopt({ checks: list.checks.map((check) => ({ ...check, field })), warnings: list.warnings });
  if (!list.content) return findings;
  const { types, purposes, bits, statusSize, isStale } = list.content;
  const invalid = (message: Words) => findings.fail('status', 'STATUS_LIST_INVALID', message, field);
  if (!types.includes(kind.listType)) return invalid(says`The status list is not a ${{ types: [kind.listType] }}.`);
  if (!kind.purpose && !purposes.includes(purpose)) {
    const message = says`The entry is for ${{ purpose }}, but the status list is for ${{ found: purposes.join(', ') }}.`;
    return findings.fail('status', 'STATUS_LIST_INVALID', message, field, 'wrong-purpose');
  }
  const size = readSize(statusSize ?? statedSize);
  if (!size || (entry.statusSize !== undefined && size !== statedSize))
    return invalid(says`The status list's statusSize is ${{ found: statusSize }}, which does not fit the entry.`);
  const values: (boolean | undefined)[] = [];
  for (let offset = 0; offset < size; offset++) values.push(readBit(bits, index * size + offset));
  if (values.includes(undefined)) {
    const count = Math.floor((bits.length * 8) / size);
    return invalid(says`The status list has ${{ count }} entries, too few for index ${{ position: index }}.`);
  }
  if (!values.includes(true)) {
    if (purpose === 'revocation' && (await isRevokedSince(context, credential.issuer ?? '', url, index * size))) {
      findings.warn('REVOKED_SINCE', `The credential ${REVOKED_SINCE}.`, field);
    }
    if (!kind.isOrderOpen || !readBit(bits, index + 7 - 2 * (index % 8))) return findings;
    const message = says`Issuers count the bits of a ${{ types: [kind.listType] }} from either end of a byte. By one count, the credential is revoked.`;
    return findings.unknown('status', 'STATUS_UNSUPPORTED', message, field);
  }
  if (list.warnings.some(({ code }) => code === 'STATUS_LIST_LATER')) {
    const act = purpose === 'revocation' ? 'revoked' : 'suspended';
    const message = `The issuer has ${act} the credential. A status list keeps no dates, and no copy shows whether that was so at the judged moment.`;
    return findings.unknown('status', 'STATUS_UNAVAILABLE', message, field);
  }
  if (purpose === 'revocation') return findings.failPlainly('status', 'CREDENTIAL_REVOKED', field);
  return isStale ? findings : findings.failPlainly('status', 'CREDENTIAL_SUSPENDED', field);
}
