import { verdictOf, type ChainLink } from '@shared/report';
import type { CheckContext } from '../checks/context';
import { Findings } from '../checks/findings';
import { registryUnavailable } from '../checks/references';
import { isLegalEntityDid } from '../did/ebsi';
import { parseDid, splitDidUrl } from '../did/parse';
import { isStatusList, STATUS_LIST_TYPES, type Credential } from '../formats/credential';
import { openPublished } from '../formats/open';
import type { OpenedCredential } from '../formats/opened';
import { checkIntegrity } from '../integrity';
import { stringsOf } from '../json';
import { sha256 } from '../sha256';
import { firstAttribute, reservedIdsOf } from '../status/reserved-attribute';
import type { JudgedChain } from '../verifier-options';
import { roleOf, TYPES, withoutBaseTypes } from '../vocabulary';
import { judgeEarlier } from './earlier-credential';
import { checkPinned, rootsSignThemselves } from './root';
import { isSelfAttestation } from './rules';
import { pathOfCredential, chainFrom } from './walk';

/** A status list with no other use-case type needs no accreditation of its own. */
function isPlainStatusList({ types, cited }: Credential): boolean {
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

export interface CheckedChain {
  findings: Findings;
  /** The path that was judged, from the issuer up. */
  chain: ChainLink[];
}

/**
 * The `accreditation` check. `isPresented`: someone shows it as a credential of their own, which a status list never
 * is. `whenIssued`: the chain of its date will do.
 */
export async function checkChain(
  context: CheckContext,
  opened: OpenedCredential,
  { isPresented = false, whenIssued = false } = {},
): Promise<CheckedChain> {
  const findings = new Findings();
  const { credential } = opened;
  const { issuer = '', cited } = credential;
  if (cited.length === 0 && parseDid(issuer).kind === 'unsupported') {
    const message = 'Whether anyone vouches for the issuer cannot be told, as its kind of DID is not supported.';
    return { findings: findings.unknown('accreditation', 'DID_METHOD_UNSUPPORTED', message), chain: [] };
  }
  if (!isPresented && isPlainStatusList(credential) && saysNothingElse(credential))
    return { findings: await checkListed(context, issuer), chain: [] };

  const standing = (await chainAsFiled(context, opened)) ?? (await chainAsCited(context, opened, whenIssued));
  const { verdict, warnings, chain } = standing;
  findings.adopt(standing);
  if (verdict === 'valid') {
    const hasEnded = warnings.some(({ code }) => code === 'ENDED_SINCE');
    const sound = hasEnded ? "was sound at the credential's date" : 'is sound';
    findings.pass('accreditation', `Every accreditation up to the RootTAO ${chain.at(-1)?.did} ${sound}.`);
  }
  return { findings, chain };
}

/** A plain status list is trusted as far as its issuer is, which the checks of the credential that cites it decide. */
export async function checkListCredential(context: CheckContext, token: string, time: number): Promise<Findings> {
  const opened = await openPublished(context, token);
  if (opened.kind !== 'credential') return new Findings().fail('format', 'TOKEN_MALFORMED', 'It is not a credential.');
  const { findings } = await checkIntegrity(context, opened, { time, noun: 'list' });
  const needsChain =
    !isPlainStatusList(opened.credential) && isLegalEntityDid(splitDidUrl(opened.credential.issuer ?? '').did);
  return needsChain ? findings.adopt((await checkChain(context, opened)).findings) : findings;
}

async function chainAsCited(
  context: CheckContext,
  opened: OpenedCredential,
  whenIssued: boolean,
): Promise<JudgedChain> {
  const today = await pathOfCredential(context, opened.credential);
  if (today.verdict === 'valid' && !whenIssued) return today;
  // An accreditation or an authorisation is a power that is used now, and no record of the past.
  const { types } = opened.credential;
  const isPower = roleOf(types) !== undefined || types.includes(TYPES.onboarding);
  return isPower ? today : judgeEarlier(context, opened, today, whenIssued);
}

async function checkListed(context: CheckContext, issuer: string): Promise<Findings> {
  const findings = new Findings();
  const answer = isLegalEntityDid(issuer) ? await context.evidence.issuer(issuer) : undefined;
  if (answer?.state === 'found')
    findings.pass('accreditation', "The status list's issuer is in the Trusted Issuers Registry.");
  else if (answer?.state === 'unavailable') {
    registryUnavailable(findings, answer.reason, { check: 'accreditation', what: 'The Trusted Issuers Registry' });
  } else {
    const message = "The status list's issuer is not in the Trusted Issuers Registry.";
    findings.fail('accreditation', 'ACCREDITATION_MISSING', message);
  }
  return findings;
}

/** What the Support Office, or a root on Core, signs for itself cites nothing. It counts only as the body of its own attribute. */
async function chainAsFiled(
  context: CheckContext,
  { credential, token }: OpenedCredential,
): Promise<JudgedChain | undefined> {
  const { issuer = '' } = credential;
  if (!token || credential.cited.length > 0 || !credential.holders.includes(issuer)) return undefined;
  const isOwnRoot = rootsSignThemselves(context) ? roleOf(credential.types) : isSelfAttestation(credential);
  if (!isOwnRoot || !isLegalEntityDid(issuer)) return undefined;
  const reserved = reservedIdsOf(context, credential, issuer);
  const ids = reserved.length > 0 ? reserved : [sha256(token)];
  const { id, answer } = await firstAttribute(context, issuer, ids);
  const isNotFiled =
    answer.state === 'absent' ||
    (answer.state === 'found' && answer.value.issuerType !== 'Revoked' && answer.value.body !== token);
  if (isNotFiled) return undefined;
  const filed = await chainFrom(context, { did: issuer, attributeId: id }, 'credential');
  const checks = [...filed.checks, ...checkPinned(context, filed).checks];
  return { ...filed, checks, verdict: verdictOf(checks) };
}
