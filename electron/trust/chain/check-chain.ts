import { createHash } from 'node:crypto';
import type { ChainLink } from '@shared/report';
import { isLegalEntityDid } from '../did/ebsi';
import { parseDid } from '../did/parse';
import { isStatusList, STATUS_LIST_TYPES, type Credential } from '../formats/credential';
import type { OpenedCredential } from '../formats/opened';
import { textOf } from '../json';
import { normaliseAttributeId } from '../references';
import type { Standing } from '../verifier-options';
import type { Inquiry } from '../verify/inquiry';
import { registryUnavailable } from '../verify/references';
import { withoutBaseTypes } from '../vocabulary';
import { statedAttributeId } from './link';
import { isSelfAttestation } from './rules';
import { bestPath, standingOf } from './walk';

/** A status list with no other use-case type needs no accreditation of its own. */
export function isPlainStatusList({ types, cited }: Credential): boolean {
  const isListType = (type: string) => STATUS_LIST_TYPES.includes(type);
  return cited.length === 0 && isStatusList(types) && withoutBaseTypes(types).every(isListType);
}

/** Records the `accreditation` check, and gives the path that it judged, from the issuer up. */
export async function checkChain(inquiry: Inquiry, opened: OpenedCredential): Promise<ChainLink[]> {
  const { credential } = opened;
  const { issuer = '', cited } = credential;
  if (cited.length === 0 && parseDid(issuer).kind === 'unsupported') {
    const message = 'Whether anyone vouches for the issuer cannot be told, as its kind of DID is not supported.';
    inquiry.unknown('accreditation', 'DID_METHOD_UNSUPPORTED', message);
    return [];
  }
  if (isPlainStatusList(credential)) {
    await checkListed(inquiry, issuer);
    return [];
  }
  const standing = (await standingAsFiled(inquiry, opened)) ?? (await bestPath(inquiry, credential, 'The credential'));
  inquiry.adopt(standing);
  const root = standing.chain.at(-1)?.did;
  if (standing.verdict === 'valid')
    inquiry.pass('accreditation', `Every accreditation up to the RootTAO ${root} is sound.`);
  return standing.chain;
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

/** The Support Office's self-attestation cites nothing, and counts only as the body of its own attribute. */
async function standingAsFiled(
  inquiry: Inquiry,
  { credential, token }: OpenedCredential,
): Promise<Standing | undefined> {
  const { issuer = '' } = credential;
  if (!token || !isSelfAttestation(credential) || !isLegalEntityDid(issuer)) return undefined;
  const reserved = normaliseAttributeId(textOf(statedAttributeId(credential, issuer)) ?? '');
  const id = reserved ?? createHash('sha256').update(token).digest('hex');
  const answer = await inquiry.attribute(issuer, id);
  const isNotFiled =
    answer.state === 'absent' ||
    (answer.state === 'found' && answer.value.issuerType !== 'Revoked' && answer.value.body !== token);
  return isNotFiled ? undefined : standingOf(inquiry, issuer, id);
}
