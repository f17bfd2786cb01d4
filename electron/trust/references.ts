export type RegistryResource =
  | { kind: 'attribute'; did: string; id: string }
  | ({ kind: 'status-list' } & StatusListAddress)
  | { kind: 'schema'; id: string };

export type Located =
  /** `resource` is missing when the URL names nothing that a token may cite. */
  | { place: 'here'; resource?: RegistryResource }
  | { place: 'other-network'; network: string; resource?: RegistryResource }
  /** `resource` is set when the URL imitates a registry's. */
  | { place: 'outside'; host: string; resource?: RegistryResource }
  | { place: 'nowhere'; resource?: undefined };

/** How one network's tokens name its records. The rules are handed this, and know no path of any API. */
export interface References {
  /** Says what a URL or `ebsi:` URI in a token stands for. Only ids are taken from it: it is never fetched. */
  locate(reference: string): Located;
  attributeUrl(did: string, attributeId: string): string;
  schemaUrl(schemaId: string): string;
  /** The id of the attribute that a `reservedAttributeId` makes: the value itself, or on Core what it is the salt of. */
  attributeIdOf(did: string, reservedAttributeId: string): string;
  /** The `0x` ids of the schemas that this network's own kinds of credential name. */
  standardSchemas: Record<'attestation' | 'accreditation' | 'authorisation' | 'statusList', string>;
}

/** Takes an id with or without `0x`, and gives 64 lower-case hex digits. */
export function normaliseAttributeId(id: string): string | undefined {
  if (/^[0-9a-f]{64}$/.test(id)) return id;
  return /^(?:0x)?([0-9a-f]{64})$/i.exec(id)?.[1]?.toLowerCase();
}

export interface StatusListAddress {
  did: string;
  /** `0x` and 64 hex digits. */
  proxyId: string;
  /** What follows the proxy's id, query included, without the leading slash. */
  path: string;
}
