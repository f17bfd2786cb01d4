import { named } from '@app/mirror/names/named';
import type { Context } from '@app/workspace/context';
import { readAuthority } from '../accreditations/authority';
import { readIssuerAttributes } from '../accreditations/issuer-attributes';
import { attributeIdsNamed, readTerms } from '../accreditations/read-terms';
import { describeRevocation, revocationIds, revocationsBinding } from '../grant/past-revocations';
import { keyless } from './keyless';

/** For the record of an offer or a request. The registry tells no dates, so this is how a later revocation is known. */
export async function revokedSoFar(context: Context, did: string): Promise<string[]> {
  return revocationIds(await readIssuerAttributes(context, did));
}

/** Describes a revocation that is not among those `before`, whoever made it and from wherever. */
export async function revokedSince(
  context: Context,
  { issuer, did }: { issuer: string; did: string },
  before: readonly string[],
): Promise<string | undefined> {
  const later = (await readIssuerAttributes(context, did)).filter(
    ({ filing, revisionId }) => filing === 'revoked' && !before.includes(revisionId),
  );
  if (later.length === 0) return undefined;
  const [revoked] = revocationsBinding(context, await readAuthority(context, keyless(issuer)), later);
  return revoked && describeRevocation(context, named(context, did), revoked);
}

/** Whether a token is an accreditation whose attribute has been revoked. */
export async function isRevoked(context: Context, token: string): Promise<boolean> {
  const terms = readTerms(token);
  const ids = terms?.role ? attributeIdsNamed(context, terms) : [];
  const attributes = terms && ids.length > 0 ? await readIssuerAttributes(context, terms.subject) : [];
  return attributes.some(({ attributeId, filing }) => filing === 'revoked' && ids.includes(attributeId));
}
