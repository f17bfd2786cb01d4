import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { PRE_AUTHORISED_GRANT } from '@app/gateway/issuance/kinds';
import { service, type Context } from '@app/workspace/context';
import { withoutCodeFence } from '@app/workspace/files/user-files';
import { errorWith, TrustdeskError } from '@shared/errors/index';
import type { Dialect, IssuerOffer } from '@shared/issuance';
import { parseInput } from '@shared/parse';
import { parseJson } from '@trust/json';
import { displayNameOf, ebsiKind, issuerMetadataOf, kindsIn, Url } from './discover';
import { isWebPage, refusalOf, send, withoutNulls } from './http';

const MOST_LINKS = 10;

const Secret = z.string().max(16_384);
const OfferDocument = z.object({
  credential_issuer: Url,
  credentials: z.array(z.unknown()).max(10).optional(),
  credential_configuration_ids: z.array(z.string()).max(10).optional(),
  grants: z
    .object({
      authorization_code: z
        .object({ issuer_state: Secret.optional(), authorization_server: Url.optional() })
        .optional(),
      [PRE_AUTHORISED_GRANT]: z
        .object({
          'pre-authorized_code': Secret,
          user_pin_required: z.boolean().optional(),
          tx_code: z.object({}).optional(),
          authorization_server: Url.optional(),
        })
        .optional(),
    })
    .prefault({}),
});

export interface Link extends IssuerOffer {
  /** The pre-authorised code, or the `issuer_state`. */
  code?: string;
  server?: string;
  /** The `credentials` of an offer in EBSI's dialect. */
  entries?: unknown[];
}

/** An offer by reference may answer only once, and it is read both to be shown and to be taken up. */
const fetchedOffers = service(() => new LRUCache<string, object>({ max: 20, ttl: 3_600_000 }));

const unreadable = errorWith('OFFER_UNREADABLE');

/** A link may be wrapped anywhere, so only a bracket, a quotation mark, an empty line or a word with a space after it ends one. */
const AFTER_LINK = /[<>"”’`]|\n *\n|\s\p{L}{1,20}[:,.]? +\S/u;

/** What stands around a link is not part of it, and may be the PIN, which must not go into the offer's address. */
function linkIn(text: string): string {
  const starts = [...text.matchAll(/openid-credential-offer:/gi)].map(({ index }) => index);
  const links = (starts.length > 0 ? starts : [0]).slice(0, MOST_LINKS).map((start, index) => {
    const rest = text.slice(start, starts[index + 1]).replace(/^["'“‘`<]+/, '');
    // An offer that was not percent-encoded has quotation marks and words of its own.
    const link = /^[^{\n]*=\{/.test(rest) ? rest.slice(0, rest.lastIndexOf('}') + 1) : rest.split(AFTER_LINK, 1).join();
    return link
      .replace(/\s+/g, '')
      .replace(/['.,)]{1,3}$/, '')
      .replaceAll('&amp;', '&');
  });
  const [link = '', another] = new Set(links);
  if (another) throw unreadable('That holds several links.');
  return link;
}

/** A link as it comes out of a mail: among other text, wrapped, quoted, or with its ampersands escaped. */
export function parseLink(written: string): { offer: unknown } | { reference: string } | { issuer: string } {
  const text = withoutCodeFence(
    written
      .replace(/\p{Cf}/gu, '')
      .replace(/\r\n?/g, '\n')
      .replace(/^[> \t]+/gm, ''),
  ).trim();
  if (text.startsWith('{')) return { offer: parseJson(text) };
  const bare = linkIn(text);
  if (!URL.canParse(bare)) throw unreadable('That is neither an offer nor an address.');
  const { searchParams, origin, pathname } = new URL(bare);
  const [offer, reference] = [searchParams.get('credential_offer'), searchParams.get('credential_offer_uri')];
  if (offer !== null) return { offer: parseJson(offer) };
  if (reference !== null && Url.safeParse(reference).success) return { reference };
  if (reference !== null || !Url.safeParse(bare).success) throw unreadable('The link holds no offer, or is cut off.');
  return { issuer: origin + pathname.replace('/.well-known/openid-credential-issuer', '').replace(/\/$/, '') };
}

async function fetchOffer(context: Context, url: string): Promise<object> {
  const known = fetchedOffers(context).get(url);
  if (known) return known;
  const reply = await send(context, { url });
  if (reply.status !== 200) throw refusalOf(reply);
  if (isWebPage(reply)) throw unreadable(`What ${reply.host} gives as the offer is not JSON.`);
  fetchedOffers(context).set(url, reply.json);
  return reply.json;
}

async function readIssuer(context: Context, url: string, wanted: Dialect | undefined): Promise<Link> {
  const metadata = await issuerMetadataOf(context, url, wanted);
  const dialect = wanted ?? (metadata.credentials_supported ? 'ebsi' : '1.0');
  const kinds = kindsIn(metadata, dialect).filter(({ id }) => !metadata.offered_only?.includes(id));
  const issuer = metadata.credential_issuer;
  if (kinds.length === 0) {
    const remedy = 'Ask the issuer for an offer, and paste its link.';
    throw new TrustdeskError('ISSUER_UNUSABLE', `${issuer} offers no JWT credential at present.`, { remedy });
  }
  return { issuer, name: displayNameOf(metadata), dialect, flow: 'code', isOffer: false, needsPin: false, kinds };
}

export async function readLink(context: Context, written: string, wanted?: Dialect): Promise<Link> {
  const link = parseLink(written);
  if ('issuer' in link) return readIssuer(context, link.issuer, wanted);
  const document = 'offer' in link ? withoutNulls(link.offer) : await fetchOffer(context, link.reference);
  if (document === undefined) throw unreadable('The offer is cut off or damaged.');
  const { grants, ...offer } = parseInput(OfferDocument, document, 'The offer', 'OFFER_UNREADABLE');
  const dialect = offer.credential_configuration_ids ? '1.0' : 'ebsi';
  const metadata = await issuerMetadataOf(context, offer.credential_issuer, dialect);
  const listed = kindsIn(metadata, dialect);
  const kinds = (offer.credential_configuration_ids ?? offer.credentials ?? []).flatMap((entry) =>
    typeof entry === 'string' ? listed.filter(({ id }) => id === entry) : ebsiKind(entry),
  );
  if (kinds.length === 0) throw unreadable('The offer names no JWT credential that its issuer knows.');
  const preAuthorised = grants[PRE_AUTHORISED_GRANT];
  return {
    issuer: metadata.credential_issuer,
    name: displayNameOf(metadata),
    dialect,
    flow: preAuthorised ? 'pre-authorised' : 'code',
    isOffer: true,
    needsPin: preAuthorised?.user_pin_required === true || preAuthorised?.tx_code !== undefined,
    kinds,
    entries: offer.credentials,
    code: preAuthorised?.['pre-authorized_code'] ?? grants.authorization_code?.issuer_state,
    server: (preAuthorised ?? grants.authorization_code)?.authorization_server,
  };
}
