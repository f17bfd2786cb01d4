import type { CheckContext } from './checks/context';
import { checkDates } from './checks/dates';
import { Findings } from './checks/findings';
import { schemaIdsOf, type Credential } from './formats/credential';
import type { OpenedCredential } from './formats/opened';
import type { AttributeId } from './records';
import { checkSchemas } from './schemas/check-schemas';
import type { CheckedProof } from './signatures/proof';
import { checkSubjectIds } from './signers/dids';
import { checkStatus } from './status/check-status';

export interface IntegrityOptions {
  /** The attribute from which it was read, and which the caller judges. */
  filedAs?: AttributeId;
  /** The second at which it must be in date, if that is not the judged one. */
  time?: number;
  noun?: string;
}

/**
 * All that makes a credential sound in itself, be it a diploma, an accreditation or a status list: its form, subjects,
 * dates, signature, schemas and status. Whether its issuer is trusted is another matter.
 */
export async function checkIntegrity(
  context: CheckContext,
  opened: OpenedCredential,
  { filedAs, time = context.time, noun = 'credential' }: IntegrityOptions = {},
): Promise<CheckedProof> {
  const { read: form, credential } = opened;
  const subjects = checkSubjectIds(context, credential.subjectIds ?? [], `${credential.prefix}credentialSubject.id`);
  const dates = checkDates(credential.validity, time, noun);
  // Side by side, so that a registry that does not answer is waited for once.
  const [signature, schemas, status] = await Promise.all([
    opened.checkProof(context, () => otherNetworkOf(context, credential)),
    checkSchemas(context, credential),
    checkStatus(context, credential, filedAs),
  ]);
  return {
    findings: new Findings().adopt(form, subjects, dates, signature.findings, schemas, status),
    key: signature.key,
  };
}

/** The network that a credential's references name, if none of them names this one. */
export function otherNetworkOf({ verifier }: CheckContext, { cited, schemas }: Credential): string | undefined {
  let network: string | undefined;
  for (const url of cited.concat(schemaIdsOf(schemas))) {
    const located = verifier.locate(url);
    if (located.place === 'here') return undefined;
    if (located.place === 'other-network') network ??= located.network;
  }
  return network;
}
