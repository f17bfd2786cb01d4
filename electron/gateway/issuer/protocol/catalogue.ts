import { kindOfRole, kindOfTypes, uniqueKinds } from '@app/gateway/issuance/kinds';
import { SECONDS } from '@app/gateway/issuance/sessions';
import { offerStore } from '@app/gateway/issuance/stores';
import { Recent } from '@app/gateway/recent';
import { readAuthority } from '@app/governance/accreditations/authority';
import { issuableBy } from '@app/governance/credentials/issuing-rights';
import { keyless } from '@app/governance/issuance/keyless';
import { service, type Context } from '@app/workspace/context';
import type { Identity } from '@shared/identity';
import type { Kind } from '@shared/issuance';
import type { Issuer } from './issuer';

const REUSE_MS = 10_000;

export type Listing = Kind & { issuer: string; accreditation?: string };

const recent = service(() => new Recent<Listing[]>(REUSE_MS, (listings) => listings.length > 0));

async function listingsOf(context: Context, identity: Identity): Promise<Listing[]> {
  const authority = await readAuthority(context, identity);
  const { accreditations, attributes } = authority;
  const listed = (kind: Kind, attributeId: string | undefined): Listing => ({
    ...kind,
    issuer: identity.did,
    accreditation: attributeId && authority.judge.evidence.references.attributeUrl(identity.did, attributeId),
  });
  const covering = (types: string[]) =>
    accreditations.find(({ attributeId }) => {
      const scope = attributes.find((held) => held.attributeId === attributeId)?.filed?.scope ?? [];
      return scope.some((entry) => types.every((type) => entry.types.includes(type)));
    }) ?? accreditations[0];
  const ordinary = (await issuableBy(authority)).offers.flatMap(({ types }) => [types, ...types.map((type) => [type])]);
  return [
    ...accreditations.flatMap(({ grants, attributeId }) => grants.map((role) => listed(kindOfRole(role), attributeId))),
    ...ordinary.map((types) => listed(kindOfTypes(types), covering(types)?.attributeId)),
  ];
}

/** What may be asked for without an offer. Where both could issue it, governing is not left to the gateway's identity. */
export async function catalogueOf({ context, identity, settings }: Issuer): Promise<Listing[]> {
  const read = (who: Identity) => recent(context).get(who.did, () => listingsOf(context, who));
  const own = identity ? await read(identity) : [];
  const others = (await Promise.all(settings.onBehalfOf.map((did) => read(keyless(did))))).flat();
  return uniqueKinds([...others.filter(({ role }) => role), ...own, ...others]);
}

/** A wallet looks an offer's kinds up in the metadata, so those are listed for as long as it could be taken up. */
export async function publishedKinds(issuer: Issuer): Promise<(Kind & Partial<Listing>)[]> {
  const { context } = issuer;
  const offered = await (await offerStore(context)).kindsLastingPast(context.now().getTime() - SECONDS.access * 1000);
  return uniqueKinds([...(await catalogueOf(issuer)), ...offered.flatMap((kinds) => JSON.parse(kinds) as Kind[])]);
}
