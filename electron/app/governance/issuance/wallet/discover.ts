import { z } from 'zod';
import { EBSI_FORMATS, hasTypes, kindOfTypes, roleIn } from '@app/gateway/issuance/kinds';
import type { Context } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import type { Dialect, Kind } from '@shared/issuance';
import { withoutTrailingSlash } from '@shared/text';
import { withBaseTypes } from '@trust/vocabulary';
import { expected, isWebPage, send } from './http';

export const Url = z.url({ protocol: /^https?$/ }).max(2048);
const Types = z.array(z.string().max(200)).min(1).max(20);

const IssuerMetadata = z.object({
  credential_issuer: Url,
  credential_endpoint: Url,
  deferred_credential_endpoint: Url.optional(),
  nonce_endpoint: Url.optional(),
  authorization_server: Url.optional(),
  authorization_servers: z.array(Url).optional(),
  display: z.unknown().optional(),
  offered_only: z.array(z.string()).optional().catch(undefined),
  credentials_supported: z.array(z.unknown()).optional().catch(undefined),
  credential_configurations_supported: z.record(z.string(), z.unknown()).optional(),
});
export type IssuerMetadata = z.infer<typeof IssuerMetadata>;

const ServerMetadata = z.object({
  issuer: Url,
  token_endpoint: Url,
  authorization_endpoint: Url.optional(),
  jwks_uri: Url.optional(),
});
export type ServerMetadata = z.infer<typeof ServerMetadata>;

const EbsiCredential = z.object({ id: z.string().optional(), format: z.enum(EBSI_FORMATS), types: Types });
const Configuration = z.object({ format: z.literal('jwt_vc_json'), credential_definition: z.object({ type: Types }) });

const kindOf = (types: string[], id?: string): Kind => ({
  ...kindOfTypes(types),
  ...(id && { id }),
  role: roleIn(types),
});

/** Nothing for a format that is not a JWT credential. */
export function ebsiKind(entry: unknown): Kind[] {
  const credential = EbsiCredential.safeParse(entry).data;
  return credential ? [kindOf(credential.types, credential.id)] : [];
}

/** In EBSI's dialect a credential is asked for in the words of its issuer, in an offer or in its metadata. */
export function asListed(entries: readonly unknown[], kind: Kind) {
  const listed = entries.flatMap((entry) => EbsiCredential.safeParse(entry).data ?? []);
  const { format = 'jwt_vc', types = withBaseTypes(kind.types) } =
    listed.find((one) => hasTypes(kind, one.types)) ?? {};
  return { format, types };
}

export function kindsIn(metadata: IssuerMetadata, dialect: Dialect): Kind[] {
  if (dialect === 'ebsi') return metadata.credentials_supported?.flatMap(ebsiKind) ?? [];
  return Object.entries(metadata.credential_configurations_supported ?? {}).flatMap(([id, entry]) => {
    const types = Configuration.safeParse(entry).data?.credential_definition.type;
    return types ? [kindOf(types, id)] : [];
  });
}

export function displayNameOf({ display }: IssuerMetadata): string | undefined {
  return z.object({ name: z.string().max(200) }).safeParse([display].flat()[0]).data?.name;
}

/** EBSI appends the well-known path, and 1.0 puts it before the identifier's own. */
async function wellKnown(context: Context, identifier: string, appended: string, inserted: string, dialect?: Dialect) {
  const base = withoutTrailingSlash(identifier);
  const { origin, pathname } = new URL(base);
  const urls = [
    `${base}/.well-known/${appended}`,
    withoutTrailingSlash(`${origin}/.well-known/${inserted}${pathname}`),
  ];
  const [first = '', second = ''] = dialect === '1.0' ? urls.reverse() : urls;
  const reply = await send(context, { url: first });
  const isMissing = isWebPage(reply) || (reply.status >= 400 && reply.status < 500 && reply.status !== 429);
  const last = isMissing && second !== first ? await send(context, { url: second }) : reply;
  if (isWebPage(last))
    throw new TrustdeskError('ISSUER_UNUSABLE', `What ${base} gives as its ${appended} is not JSON.`);
  if (last.status !== 404) return last;
  throw new TrustdeskError('ISSUER_UNUSABLE', `${base} publishes no ${appended}, so it is no credential issuer.`);
}

/** Metadata that speaks for another address would have us sign for that one. */
function assertSame(stated: string, asked: string): void {
  if (new URL(withoutTrailingSlash(stated)).href === new URL(withoutTrailingSlash(asked)).href) return;
  throw new TrustdeskError('ISSUER_UNUSABLE', `The metadata at ${asked} is that of ${stated}.`);
}

export async function issuerMetadataOf(context: Context, issuer: string, dialect?: Dialect): Promise<IssuerMetadata> {
  const name = 'openid-credential-issuer';
  const metadata = expected(IssuerMetadata, await wellKnown(context, issuer, name, name, dialect), 'The metadata');
  assertSame(metadata.credential_issuer, issuer);
  return metadata;
}

export async function serverMetadataOf(context: Context, issuer: IssuerMetadata, dialect: Dialect, preferred?: string) {
  const listed = [issuer.authorization_server, ...(issuer.authorization_servers ?? [])].flatMap((url) => url ?? []);
  const server = listed.find((url) => url === preferred) ?? listed[0] ?? issuer.credential_issuer;
  const reply = await wellKnown(context, server, 'openid-configuration', 'oauth-authorization-server', dialect);
  const metadata = expected(ServerMetadata, reply, "The authorisation server's metadata");
  assertSame(metadata.issuer, server);
  return metadata;
}
