import type { NameDoubt } from '@shared/names';
import type { NetworkProfile } from '@shared/network';
import type { Provenance } from '@shared/report';
import type { ListExcerpt } from '@shared/trusted-lists';
import type { AttributeRecord, DatedAttribute, DidDocument, JsonObject } from './records';
import type { References, StatusListAddress } from './references';

export type { Provenance };

/** `absent`: the source says there is no such thing, which fails a check. `unavailable`: it could not say. */
export type Answer<Value> =
  | ({ state: 'found'; value: Value } & Provenance)
  | ({ state: 'absent' } & Provenance)
  | { state: 'unavailable'; reason: string };

export interface TrustNetwork extends Pick<
  NetworkProfile,
  'name' | 'baseUrl' | 'versions' | 'pinnedRoots' | 'supportOffice'
> {
  /** The base URLs of its nodes, if it is an environment of the Trusted Nodes List. */
  nodes?: string[];
  /** Profiles besides EBSI's public networks, so that a token from one of them is explained and not failed. */
  otherNetworks?: Pick<TrustNetwork, 'name' | 'baseUrl' | 'versions' | 'nodes'>[];
}

/**
 * Everything that the rules know about a network. Answers are plain data, and no method rejects.
 *
 * The verifier asks again for every token and caches only what it computes from the answers, so freshness is decided
 * here alone. A source that hands back the same `Answer` object while it is fresh makes repeats nearly free.
 */
export interface Evidence {
  readonly network: TrustNetwork;
  readonly references: References;
  /** A did:ebsi document with the keys valid now, or at `validAt`. */
  didDocument(did: string, validAt?: Date): Promise<Answer<DidDocument>>;
  /** Each key that our own records have seen in this DID document. It only words a refusal, and authorises nothing. */
  formerKeys?(did: string): Promise<Answer<DidDocument>>;
  /** Whether another organisation in our own records has a name like this one. It bears on no verdict. */
  nameDoubt?(did: string, name: string): Promise<Answer<{ doubt?: NameDoubt }>>;
  /** Whether the DID is in the Trusted Issuers Registry. */
  issuer(did: string): Promise<Answer<{ did: string }>>;
  /**
   * The latest revision of the attribute that `id` (any revision's id, 64 lower-case hex digits) belongs to. With
   * `at`, a source that recorded that moment answers with the revision of the time, marked `historical`.
   */
  attribute(did: string, id: string, at?: Date): Promise<Answer<AttributeRecord>>;
  /** Every revision of that attribute, oldest first. Their dates may cost a reading of the logs, so they must be asked for. */
  revisions?(did: string, id: string, withDates?: boolean): Promise<Answer<DatedAttribute[]>>;
  /** When the ledger first saw a SHA-256 hash, which is `0x` and 64 lower-case hex digits. */
  timestamp?(hash: string): Promise<Answer<{ at: string }>>;
  /** The JWT that an issuer's proxy serves. */
  statusList(address: StatusListAddress, at?: Date): Promise<Answer<string>>;
  /** `id` is `0x` and 64 lower-case hex digits. */
  schema(id: string): Promise<Answer<JsonObject>>;
  /** The names of the policies that an Ethereum address (checksummed) holds, such as `TIR:setAttributeMetadata`. */
  policies(address: string): Promise<Answer<string[]>>;
}

export interface OutsideRequest {
  url: string;
  accept: string;
  /** Sent as JSON in a POST. */
  body?: JsonObject;
  /** Sent as they are in a POST. */
  bytes?: { type: string; base64: string };
  /** The answer's body comes in base64. */
  binary?: true;
  /** The answer is signed, and checked by whoever asks, so plain http will do. CRLs and OCSP are served that way. */
  isSelfProving?: true;
  /** The operator wrote this origin in a policy, so it needs no consent. Never set for a URL from a token. */
  configured?: boolean;
}

export type OutsideAnswer =
  /** `isFromAnyHost`: only the allow-list's `*` let it be asked. */
  | ({ state: 'answered'; status: number; body: string; isFromAnyHost?: true } & Provenance)
  | { state: 'not-allowed'; host: string }
  | { state: 'unavailable'; reason: string };

/** Hosts other than the network's. Without one, the verifier contacts none and reports which it would need. */
export interface Outside {
  request(request: OutsideRequest): Promise<OutsideAnswer>;
}

/** The trusted lists that are kept here, whose signatures were checked when they were stored. */
export interface TrustedLists {
  /** Every list, with those of its services whose certificate has one of these subjects (see `comparableName`). */
  listsAbout(subjects: string[]): Promise<Answer<ListExcerpt[]>>;
}

export function found<Value>(value: Value, provenance: Provenance): Answer<Value> {
  return { state: 'found', value, ...provenance };
}

export function absent(provenance: Provenance): Answer<never> {
  return { state: 'absent', ...provenance };
}

export function unavailable(reason: string): Answer<never> {
  return { state: 'unavailable', reason };
}

export function provenanceOf({ source, obtainedAt, historical }: Provenance): Provenance {
  return historical ? { source, obtainedAt, historical } : { source, obtainedAt };
}
