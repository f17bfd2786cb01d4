import { hasCode } from '@shared/errors/index';
import { isObject, textOf } from '@trust/json';
import type { Attribute } from '@trust/records';
import { confirmed, ifServed, required } from '../absence';
import { issuerPath } from '../paths';
import { readAttribute } from '../replies';
import { segment, type ReadOptions, type RestClient } from '../rest';
import type { GenerationReads } from './generation-reads';

/** `attributes` is left out unless the reply holds every one in a usable form. */
function readInlineAttributes(
  value: unknown,
  did: string,
): { isInline: boolean; attributes?: Attribute[] } | undefined {
  if (!isObject(value) || value.did !== did) return undefined;
  if (!Array.isArray(value.attributes)) return { isInline: false };
  const attributes = value.attributes.map(readAttribute);
  return { isInline: true, attributes: attributes.every((item) => item !== undefined) ? attributes : undefined };
}

function readPolicies(value: unknown): string[] | undefined {
  const attributes = isObject(value) ? value.attributes : undefined;
  if (Array.isArray(attributes)) return attributes.map(String);
  return isObject(attributes) ? Object.keys(attributes) : undefined;
}

export class LegacyReads implements GenerationReads {
  readonly listsLatestRevisions = true;
  readonly readAttribute = readAttribute;
  /** The queries under which this server may send an issuer with its attributes. The first issuers tell which. */
  #inlineQueries = ['', '?version=deprecated'];

  constructor(private readonly rest: RestClient) {}

  async attributesAtOnce(did: string, options?: ReadOptions): Promise<Attribute[] | undefined> {
    for (const query of this.#inlineQueries) {
      const read = (value: unknown) => readInlineAttributes(value, did);
      const reply = await ifServed(this.rest.json('issuersRegistry', issuerPath(did) + query, read, options)).catch(
        // One huge attribute spoils the reply for all.
        (error: unknown) => (hasCode(error, 'REPLY_UNUSABLE') ? undefined : Promise.reject(error)),
      );
      if (!reply || reply.isInline) return reply?.attributes;
      this.#inlineQueries = this.#inlineQueries.filter((other) => other !== query);
    }
    return undefined;
  }

  /** `User Not Found` is also the answer for an address that holds none. */
  async policiesOf(address: string, options?: ReadOptions): Promise<string[]> {
    const { rest } = this;
    const registry = rest.titleOf('policiesRegistry');
    const isListed = async (): Promise<boolean> => {
      const readUser = ({ user, address }: Record<string, unknown>) => textOf(user ?? address)?.toLowerCase();
      const list = () => rest.list('policiesRegistry', '/users', readUser, options);
      const users = await ifServed(required(list, { registry, what: 'its list of users' }));
      return users?.includes(address.toLowerCase()) ?? false;
    };
    const read = () => rest.json('policiesRegistry', `/users/${segment(address)}`, readPolicies, options);
    return (await confirmed(read, { registry, what: `the policies of ${address}`, exists: isListed })) ?? [];
  }

  didsControlledBy(did: string, options?: ReadOptions): Promise<string[] | undefined> {
    return this.rest.list('didRegistry', `/identifiers?controller=${segment(did)}`, ({ did }) => textOf(did), options);
  }
}
