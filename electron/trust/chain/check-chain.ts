import { createHash } from 'node:crypto';
import type { ChainLink } from '@shared/report';
import { isLegalEntityDid } from '../did/ebsi';
import { parseDid } from '../did/parse';
import { isStatusList, STATUS_LIST_TYPES, type Credential } from '../formats/credential';
import type { OpenedCredential } from '../formats/opened';
import { stringsOf } from '../json';
import type { Standing } from '../verifier-options';
import type { Inquiry } from '../verify/inquiry';
import { registryUnavailable } from '../verify/references';
import { TYPES, withoutBaseTypes } from '../vocabulary';
import { judgeEarlier } from './earlier-credential';
import { firstAttribute, reservedIdsOf } from './link';
import { rootsSignThemselves } from './root';
import { isSelfAttestation, roleOf } from './rules';
import { bestPath, standingOf } from './walk';

/** A status list with no other use-case type needs no accreditation of its own. */
export function isPlainStatusList({ types, cited }: Credential): boolean {
  const isListType = (type: string) => STATUS_LIST_TYPES.includes(type);
  return cited.length === 0 && isStatusList(types) && withoutBaseTypes(types).every(isListType);
}

const LIST_MEMBERS = new Set(['id', 'type', 'statusPurpose', 'encodedList', 'statusSize', 'statusMessages', 'ttl']);
const LIST_SUBJECT_TYPES = STATUS_LIST_TYPES.map((type) => type.replace(/Credential$/, ''));
const FRAME_MEMBERS = new Set([
  ...['@context', 'id', 'type', 'issuer', 'credentialSubject', 'credentialSchema', 'credentialStatus', 'proof'],
  ...['issued', 'issuanceDate', 'validFrom', 'expirationDate', 'validUntil'],
  ...['iss', 'sub', 'jti', 'iat', 'nbf', 'exp'],
]);

/** The type is the signer's own word. A token that says anything besides a list needs an accreditation for that. */
function saysNothingElse({ subjects: [subject = {}, ...others], document }: Credential): boolean {
  return (
    others.length === 0 &&
    typeof subject.encodedList === 'string' &&
    stringsOf(subject.type).every((type) => LIST_SUBJECT_TYPES.includes(type)) &&
    Object.keys(subject).every((name) => LIST_MEMBERS.has(name)) &&
    Object.keys(document).every((name) => FRAME_MEMBERS.has(name))
  );
}

/**
 * Records the `accreditation` check, and gives the path that it judged, from the issuer up. `isPresented`: someone
 * shows it as a credential of their own, which a status list never is. `whenIssued`: the chain of its date will do.
 */
export async function checkChain(
  inquiry: Inquiry,
  opened: OpenedCredential,
  { isPresented = false, whenIssued = false } = {},
): Promise<ChainLink[]> {
  const { credential } = opened;
  const { issuer = '', cited } = credential;
  if (cited.length === 0 && parseDid(issuer).kind === 'unsupported') {
    const message = 'Whether anyone vouches for the issuer cannot be told, as its kind of DID is not supported.';
    inquiry.unknown('accreditation', 'DID_METHOD_UNSUPPORTED', message);
    return [];
  }
  if (!isPresented && isPlainStatusList(credential) && saysNothingElse(credential)) {
    await checkListed(inquiry, issuer);
    return [];
  }
  const standing = (await standingAsFiled(inquiry, opened)) ?? (await standingAsCited(inquiry, opened, whenIssued));
  inquiry.adopt(standing);
  const root = standing.chain.at(-1)?.did;
  if (standing.verdict === 'valid') {
    const hasEnded = standing.warnings.some(({ code }) => code === 'ENDED_SINCE');
    const sound = hasEnded ? "was sound at the credential's date" : 'is sound';
    inquiry.pass('accreditation', `Every accreditation up to the RootTAO ${root} ${sound}.`);
  }
  return standing.chain;
}

async function standingAsCited(inquiry: Inquiry, opened: OpenedCredential, whenIssued: boolean): Promise<Standing> {
  const today = await bestPath(inquiry, opened.credential, 'The credential');
  if (today.verdict === 'valid' && !whenIssued) return today;
  // An accreditation or an authorisation is a power that is used now, and no record of the past.
  const { types } = opened.credential;
  const isPower = roleOf(types) !== undefined || types.includes(TYPES.onboarding);
  return isPower ? today : judgeEarlier(inquiry, opened, today, whenIssued);
}

async function checkListed(inquiry: Inquiry, issuer: string): Promise<void> {
  const answer = isLegalEntityDid(issuer) ? await inquiry.issuer(issuer) : undefined;
  if (answer?.state === 'found')
    inquiry.pass('accreditation', "The status list's issuer is in the Trusted Issuers Registry.");
  else if (answer?.state === 'unavailable') {
    registryUnavailable(inquiry, answer.reason, { check: 'accreditation', what: 'The Trusted Issuers Registry' });
  } else {
    inquiry.fail(
      'accreditation',
      'ACCREDITATION_MISSING',
      "The status list's issuer is not in the Trusted Issuers Registry.",
    );
  }
}

/** What the Support Office, or a root on Core, signs for itself cites nothing. It counts only as the body of its own attribute. */
async function standingAsFiled(
  inquiry: Inquiry,
  { credential, token }: OpenedCredential,
): Promise<Standing | undefined> {
  const { issuer = '' } = credential;
  if (!token || credential.cited.length > 0 || !credential.holders.includes(issuer)) return undefined;
  const isOwnRoot = rootsSignThemselves(inquiry) ? roleOf(credential.types) : isSelfAttestation(credential);
  if (!isOwnRoot || !isLegalEntityDid(issuer)) return undefined;
  const reserved = reservedIdsOf(inquiry, credential, issuer);
  const ids = reserved.length > 0 ? reserved : [createHash('sha256').update(token).digest('hex')];
  const { id, answer } = await firstAttribute(inquiry, issuer, ids);
  const isNotFiled =
    answer.state === 'absent' ||
    (answer.state === 'found' && answer.value.issuerType !== 'Revoked' && answer.value.body !== token);
  return isNotFiled ? undefined : standingOf(inquiry, issuer, id);
}
