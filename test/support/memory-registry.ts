import { createHash, randomBytes } from 'node:crypto';
import { referencesOf } from '@ebsi/references';
import { CORE_VERSIONS, CURRENT_VERSIONS, type Endpoint } from '@shared/network';
import { DID_CONTEXTS } from '@trust/did/document';
import { absent, found, unavailable, type Answer, type Evidence, type TrustNetwork } from '@trust/evidence';
import type { AttributeRecord, DidDocument, IssuerType, JsonObject, PublicJwk, Relationship } from '@trust/records';
import type { References, StatusListAddress } from '@trust/references';
import { CORE_SCHEMA_IDS } from '@trust/schemas/ids';
import { STANDARD_SCHEMAS } from '@trust/schemas/standard';

export interface RegisteredKey {
  id: string;
  jwk: PublicJwk;
  relationships: Relationship[];
  notBefore?: Date;
  notAfter?: Date;
}

export const randomId = () => randomBytes(32).toString('hex');

/** Evidence from maps that a test changes at will. Like the real sources, it repeats an unchanged answer's object. */
export class MemoryRegistry implements Evidence {
  readonly network: TrustNetwork;
  readonly references: References;
  readonly home: Endpoint;
  now = new Date('2030-06-01T12:00:00Z');

  readonly keys = new Map<string, RegisteredKey[]>();
  /** Each attribute's revisions, oldest first. */
  readonly attributes = new Map<string, AttributeRecord[]>();
  readonly schemas = new Map<string, JsonObject>(STANDARD_SCHEMAS.map(({ id, schema }) => [id, schema]));
  readonly lists = new Map<string, string>();
  readonly admins = new Map<string, string[]>();
  /** Questions, such as `attribute did:ebsi:… 9ab4…`, in the order asked. */
  readonly asked: string[] = [];
  /** Questions that match get no answer. */
  down?: RegExp;
  readonly #answers = new Map<string, { text?: string; answer: Answer<any> }>();

  constructor(versions = CURRENT_VERSIONS) {
    this.home = { baseUrl: 'https://registry.test', versions };
    this.network = { name: 'memory', ...this.home, pinnedRoots: [] };
    this.references = referencesOf(this.network);
    const { schema } = STANDARD_SCHEMAS[0]!;
    if (versions === CORE_VERSIONS) for (const id of Object.values(CORE_SCHEMA_IDS)) this.schemas.set(id, schema);
  }

  /** Adds a revision, as `setAttributeMetadata` does. Only Core records the parent. */
  reserve(did: string, issuerType: IssuerType, tao: string, attributeId = randomId(), parent = '0'.repeat(64)): string {
    const recorded = this.home.versions === CORE_VERSIONS && { parentAttributeId: parent };
    const revisions = this.attributes.get(attributeId) ?? [];
    const hash = revisions.length === 0 ? attributeId : randomId();
    this.attributes.set(attributeId, [
      ...revisions,
      { did, hash, body: '', issuerType, tao, rootTao: tao, ...recorded },
    ]);
    return attributeId;
  }

  /** Adds a revision, as `setAttributeData` does. */
  file(attributeId: string, body: string): void {
    const revisions = this.attributes.get(attributeId)!;
    revisions.push({ ...revisions.at(-1)!, body, hash: createHash('sha256').update(body).digest('hex') });
  }

  latest(attributeId: string): AttributeRecord {
    return this.attributes.get(attributeId)!.at(-1)!;
  }

  didDocument(did: string, validAt?: Date) {
    const moment = validAt ?? this.now;
    const keys = this.keys
      .get(did)
      ?.filter(({ notBefore, notAfter }) => !(notBefore && moment < notBefore) && !(notAfter && moment > notAfter));
    const having = (name: Relationship) =>
      keys?.filter(({ relationships }) => relationships.includes(name)).map(({ id }) => id);
    const document: DidDocument | undefined = keys && {
      '@context': DID_CONTEXTS,
      id: did,
      verificationMethod: keys.map(({ id, jwk }) => ({
        id,
        type: 'JsonWebKey2020',
        controller: did,
        publicKeyJwk: jwk,
      })),
      authentication: having('authentication'),
      assertionMethod: having('assertionMethod'),
      capabilityInvocation: having('capabilityInvocation'),
    };
    return this.#answer(`document ${did}${validAt ? ` at ${validAt.toISOString()}` : ''}`, document);
  }

  issuer(did: string) {
    const isListed = [...this.attributes.values()].some(([first]) => first?.did === did);
    return this.#answer(`issuer ${did}`, isListed ? { did } : undefined);
  }

  attribute(did: string, id: string, _at?: Date) {
    return this.#answer(`attribute ${did} ${id}`, this.#revisions(did, id)?.at(-1));
  }

  revisions(did: string, id: string) {
    return this.#answer(`revisions ${did} ${id}`, this.#revisions(did, id));
  }

  #revisions(did: string, id: string) {
    const revisions =
      this.attributes.get(id) ?? [...this.attributes.values()].find((all) => all.some(({ hash }) => hash === id));
    return revisions?.[0]?.did === did ? revisions : undefined;
  }

  statusList({ did, path }: StatusListAddress) {
    return this.#answer(`list ${did} ${path}`, this.lists.get(`${did} ${path}`));
  }

  schema(id: string) {
    return this.#answer(`schema ${id}`, this.schemas.get(id));
  }

  policies(address: string) {
    return this.#answer(`policies ${address}`, this.admins.get(address));
  }

  async #answer<Value>(question: string, value: Value | undefined): Promise<Answer<Value>> {
    this.asked.push(question);
    if (this.down?.test(question)) return unavailable('The registry answered 503.');
    const text = JSON.stringify(value);
    let known = this.#answers.get(question);
    if (!known || known.text !== text) {
      const provenance = { source: 'network', obtainedAt: this.now.toISOString() } as const;
      known = { text, answer: value === undefined ? absent(provenance) : found(structuredClone(value), provenance) };
      this.#answers.set(question, known);
    }
    return known.answer;
  }
}
