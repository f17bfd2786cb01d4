import { schemaIdsOf, type Credential } from '../formats/credential';
import type { OpenedCredential } from '../formats/opened';
import type { PublicJwk } from '../records';
import { checkSchemas } from '../schemas/check-schemas';
import { checkStatus } from '../status/check-status';
import { checkDates } from './dates';
import type { Inquiry } from './inquiry';

/**
 * All that makes a credential sound in itself: form, signature, dates, schemas and status. Whether its issuer is
 * trusted is another matter. `isFiled`: it was read from the attribute that it stands for, which the caller checks.
 * Gives the key that signed it.
 */
export async function checkIntegrity(
  inquiry: Inquiry,
  opened: OpenedCredential,
  { isFiled = false, time = inquiry.of.time, noun = 'credential' } = {},
): Promise<PublicJwk | undefined> {
  const { credential } = opened;
  inquiry.adopt(opened.read);
  checkDates(inquiry, credential.validity, time, noun);
  // Side by side, so that a registry that does not answer is waited for once.
  const results = await Promise.all([
    opened.checkProof(inquiry, () => otherNetworkOf(inquiry, credential)),
    checkSchemas(inquiry, credential),
    checkStatus(inquiry, credential, isFiled),
  ]);
  return results[0];
}

/** The network that a credential's references name, if none of them names this one. */
export function otherNetworkOf({ of: { desk } }: Inquiry, { cited, schemas }: Credential): string | undefined {
  let network: string | undefined;
  for (const url of cited.concat(schemaIdsOf(schemas))) {
    const located = desk.locate(url);
    if (located.place === 'here') return undefined;
    if (located.place === 'other-network') network ??= located.network;
  }
  return network;
}
