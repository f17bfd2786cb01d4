import { referencesOf, statusListUrl } from '@ebsi/references';
import type { Endpoint } from '@shared/network';
import { createAccreditation, type AccreditationDraft } from '@trust/create/accreditation';
import { createStatusList } from '@trust/create/status-list';
import { createEbsiDid } from '@trust/did/ebsi';
import type { References } from '@trust/references';
import type { JwsSigner } from '@trust/signer';
import { createBitstring } from '@trust/status/bitstring';
import { sha256, ZERO_ID } from '../chain/call';
import { DerivedKey, digestOf } from '../derived-key';
import { storedId } from '../http/parameters';
import { statusListPrefixOf } from '../process/protocol';
import type { PlantedDid, PlantedRevision, Planting } from './plant';

const STATUS_LIST_PATH = '/revocation/1';

/** A made-up legal entity: its DID and keys all follow from its label. As a signer, it signs with ES256. */
export class Organisation implements JwsSigner {
  readonly did: string;
  readonly p256: DerivedKey;
  readonly secp256k1: DerivedKey;
  readonly alg = 'ES256';
  readonly kid: string;

  constructor(readonly label: string) {
    this.did = createEbsiDid(digestOf(`did:${label}`).subarray(0, 16));
    this.p256 = new DerivedKey('P-256', label);
    this.secp256k1 = new DerivedKey('secp256k1', label);
    this.kid = `${this.did}#${this.p256.thumbprint}`;
  }

  readonly sign = async (data: Uint8Array): Promise<Uint8Array> => this.p256.sign(data);

  get es256k(): JwsSigner {
    const { did, secp256k1: key } = this;
    return { did, kid: `${did}#${key.thumbprint}`, alg: key.alg, sign: async (data) => key.sign(data) };
  }

  get document(): PlantedDid {
    const listed = ({ thumbprint, publicJwk }: DerivedKey) => ({ id: thumbprint, jwk: publicJwk });
    return {
      did: this.did,
      keys: [
        { ...listed(this.secp256k1), relationships: ['authentication', 'assertionMethod', 'capabilityInvocation'] },
        { ...listed(this.p256), relationships: ['authentication', 'assertionMethod'] },
      ],
    };
  }

  /** As its accreditation's `reservedAttributeId`, which on Core is only the salt of the id. */
  attributeId(number = 0): string {
    return sha256(`attribute:${this.label}:${number}`);
  }
}

/** An organisation's place in a trust chain. */
export interface Accreditor {
  organisation: Organisation;
  attributeId: string;
  rootTao: string;
}

/** An organisation as it accredits by its first attribute. */
export function asAccreditor(
  organisation: Organisation,
  references: References,
  rootTao = organisation.did,
): Accreditor {
  const attributeId = storedId(references.attributeIdOf(organisation.did, organisation.attributeId()));
  return { organisation, attributeId, rootTao };
}

export function supportOfficeOf(network: Endpoint & { seed: string }): Accreditor {
  return asAccreditor(new Organisation(`${network.seed}:support-office`), referencesOf(network));
}

export const generatedOrganisation = (seed: string, index: number) => new Organisation(`${seed}:issuer:${index}`);

export type AccreditationInput = Omit<AccreditationDraft, 'subject' | 'issuerAttributeId'>;

/** The revision in which a subject files the accreditation that its parent signed. */
export async function accreditationOf(
  subject: string,
  parent: Accreditor,
  terms: AccreditationInput,
): Promise<PlantedRevision> {
  const isRoot = terms.role === 'RootTAO';
  return {
    did: subject,
    attributeId: storedId(terms.references.attributeIdOf(subject, terms.reservedAttributeId)),
    issuerType: terms.role,
    tao: isRoot ? subject : parent.organisation.did,
    rootTao: isRoot ? subject : parent.rootTao,
    parentAttributeId: isRoot ? ZERO_ID : parent.attributeId,
    body: await createAccreditation(parent.organisation, { ...terms, subject, issuerAttributeId: parent.attributeId }),
  };
}

/** A revocation list that the sandbox hosts, and the proxy through which verifiers reach it at `url`. */
export async function hostedStatusList(
  network: Endpoint,
  signer: JwsSigner,
  { issuedAt, revoked }: { issuedAt: Date; revoked: number[] },
): Promise<{ url: string } & Required<Pick<Planting, 'proxies' | 'statusLists'>>> {
  const { did } = signer;
  const path = STATUS_LIST_PATH;
  const data = JSON.stringify({ prefix: statusListPrefixOf(network.baseUrl, did), headers: {}, testSuffix: path });
  const url = statusListUrl(network, { did, proxyId: sha256(data), path });
  const bits = createBitstring(revoked);
  const references = referencesOf(network);
  const token = await createStatusList(signer, { references, url, purpose: 'revocation', issuedAt, bits });
  return { url, proxies: [{ did, data }], statusLists: [{ did, path, token }] };
}
