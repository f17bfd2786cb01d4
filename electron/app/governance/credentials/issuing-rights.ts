import type { Issuable, IssuableType } from '@shared/credentials';
import { TrustdeskError } from '@shared/errors/index';
import { grantLiesWithin } from '@trust/chain/rules';
import { multibaseSchemaId } from '@trust/schemas/ids';
import { TYPES, withoutBaseTypes } from '@trust/vocabulary';
import { obstacleOf, type Authority, type ValidAccreditation } from '../accreditations/authority';
import { defaultSchema, suggestedScope } from '../accreditations/default-schema';
import { readSchemaId } from '../schemas/open-schema';

/** The accreditation that a credential will cite, and what it covers. */
export interface IssuingRight extends IssuableType {
  attributeId: string;
  /** Held as a TAO, which is meant to accredit and not to attest. */
  asTao: boolean;
}

const GOVERNING_TYPES: string[] = Object.values(TYPES).filter((type) => type !== TYPES.credential);

const rootAccreditation = ({ accreditations }: Authority): ValidAccreditation | undefined =>
  accreditations.find(({ scope }) => !scope);

/** Those as a Trusted Issuer first, and among them the longest lasting. */
function rightsOf({ accreditations, attributes }: Authority): IssuingRight[] {
  const rights = accreditations.flatMap(({ attributeId, expires }) => {
    const attribute = attributes.find((held) => held.attributeId === attributeId);
    return (attribute?.filed?.scope ?? [])
      .filter(({ types }) => !types.includes(TYPES.trustChain))
      .map(({ types, schema }) => ({
        types,
        schemaId: schema,
        expires,
        attributeId,
        asTao: attribute?.role === 'tao',
      }));
  });
  return rights.sort((a, b) => Number(a.asTao) - Number(b.asTao));
}

function whyNothing(authority: Authority): string {
  return obstacleOf(authority) ?? `${authority.actor.name} is accredited for no type of credential.`;
}

export async function issuableBy(authority: Authority): Promise<Issuable> {
  const root = rootAccreditation(authority);
  const suggested = root ? await suggestedScope(authority.judge) : [];
  const all = [
    ...rightsOf(authority).map(({ types, schemaId, expires }) => ({ types, schemaId, expires })),
    ...suggested.map(({ types, schema }) => ({ types, schemaId: schema, expires: root?.expires })),
  ];
  const same = (a: IssuableType, b: IssuableType) => a.schemaId === b.schemaId && a.types.join() === b.types.join();
  const offers = all.filter((offer, index) => all.findIndex((other) => same(offer, other)) === index);
  const obstacle = offers.length === 0 && !root ? whyNothing(authority) : undefined;
  return { ...authority.actor, offers, anyType: root !== undefined, obstacle };
}

export function readTypes(written: readonly string[]): string[] {
  const types = withoutBaseTypes([...new Set(written.flatMap((text) => text.split(/[\s,]+/)).filter(Boolean))]);
  const governing = types.find((type) => GOVERNING_TYPES.includes(type));
  if (governing) {
    throw new TrustdeskError('INVALID_INPUT', `A ${governing} is not issued this way.`, {
      remedy: 'Accredit with `trustdesk accredit`, or present with `trustdesk present`.',
    });
  }
  if (types.length > 0) return types;
  throw new TrustdeskError('INVALID_INPUT', 'A credential needs a type of its own, such as Diploma.');
}

function refusal(authority: Authority, types: readonly string[], schemaId: string | undefined): TrustdeskError {
  const unknown = authority.faults.find((fault) => fault.unknown);
  if (unknown) return new TrustdeskError('CHAIN_UNAVAILABLE', unknown.message);
  const held = [...new Set(rightsOf(authority).map((right) => right.types.join(' + ')))];
  const wanted = types.join(' + ') + (schemaId ? ` under the schema ${multibaseSchemaId(schemaId)}` : '');
  const why = held.length > 0 ? `It is accredited for ${held.join(', ')}.` : whyNothing(authority);
  return new TrustdeskError('ISSUER_NOT_ACCREDITED', `${authority.actor.name} may not issue ${wanted}. ${why}`);
}

/** One single entry has to hold all the types, as a verifier will demand. */
export async function rightToIssue(authority: Authority, types: string[], schema?: string): Promise<IssuingRight> {
  const schemaId = schema === undefined ? undefined : readSchemaId(schema);
  const fitting = rightsOf(authority).filter((right) =>
    grantLiesWithin(
      { schemaId: schemaId ?? right.schemaId, types, jurisdictions: [] },
      { ...right, jurisdictions: [] },
    ),
  );
  const [best] = fitting;
  const schemas = new Set(fitting.filter(({ asTao }) => asTao === best?.asTao).map((right) => right.schemaId));
  if (schemas.size > 1) {
    const choices = [...schemas].map(multibaseSchemaId).join(', ');
    throw new TrustdeskError('INVALID_INPUT', `${types.join(' + ')} may be issued under several schemas: ${choices}.`, {
      remedy: 'Choose one of them with --schema.',
    });
  }
  if (best) return { ...best, types };
  const root = rootAccreditation(authority);
  if (!root) throw refusal(authority, types, schemaId);
  const { attributeId, expires } = root;
  const chosen = schemaId ?? (await defaultSchema(authority.judge, types.at(-1) ?? ''));
  return { types, schemaId: chosen, attributeId, expires, asTao: false };
}
