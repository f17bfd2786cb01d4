import { attributeUrl, schemaUrl, statusListUrl } from '@ebsi/references';
import type { ApiVersions } from '@shared/network';
import type { Grant, Report } from '@shared/report';
import { createAccreditation, createSupportOfficeAttestation } from '@trust/create/accreditation';
import { createCredential, type CredentialDraft } from '@trust/create/credential';
import { createPresentation, type PresentationDraft } from '@trust/create/presentation';
import { createStatusList, statusEntry, type StatusListName } from '@trust/create/status-list';
import { createEbsiDid } from '@trust/did/ebsi';
import { addressOf } from '@trust/keys/address';
import type { JsonObject } from '@trust/records';
import { createCompiledSchemas } from '@trust/schema-validator';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import type { SigningAlgorithm } from '@trust/signer';
import { createBitstring } from '@trust/status/bitstring';
import { createVerifier, type VerifierOptions, type VerifyOptions } from '@trust/verifier';
import { MemoryRegistry, randomId } from './memory-registry';
import { didKeySigner, generateKey, resigned, signerFor, type Edit, type TestSigner } from './signers';

export const DAY = 86_400_000;
export const AUDIENCE = 'https://employer.example';
export const DIPLOMA: Grant = { schemaId: SCHEMA_IDS.diploma, types: ['Diploma'], jurisdictions: [] };

// Deriving a secp256k1 key is slow, and only the Support Office's address matters.
export const ledgerKeys = { office: generateKey('ES256K'), other: generateKey('ES256K') };

/** A legal entity in a `MemoryRegistry`, with real keys. */
export class Party {
  readonly did = createEbsiDid();
  readonly signer: TestSigner;
  /** Its latest accreditation, and who gave it. */
  attributeId = '';
  accreditor: Party = this;

  constructor(
    readonly registry: MemoryRegistry,
    alg: SigningAlgorithm = 'ES256',
    ledgerKey = ledgerKeys.other,
  ) {
    this.signer = signerFor(this.did, generateKey(alg));
    registry.keys.set(this.did, [
      { id: `${this.did}#ledger`, jwk: ledgerKey.jwk, relationships: ['authentication', 'capabilityInvocation'] },
      { id: this.signer.kid, jwk: this.signer.jwk, relationships: ['authentication', 'assertionMethod'] },
    ]);
  }

  get key() {
    return this.registry.keys.get(this.did)![1]!;
  }

  get accreditation(): string {
    return this.registry.latest(this.attributeId).body;
  }

  get accreditationUrl(): string {
    return attributeUrl(this.registry.home, this.did, this.attributeId);
  }

  days(count: number): Date {
    return new Date(this.registry.now.getTime() + count * DAY);
  }

  async accredit(
    role: 'RootTAO' | 'TAO' | 'TI',
    grants = [DIPLOMA],
    party = new Party(this.registry, this.signer.alg),
  ): Promise<Party> {
    const reservedAttributeId = randomId();
    const attributeId = this.registry.references.attributeIdOf(party.did, reservedAttributeId);
    this.registry.reserve(party.did, role, this.did, attributeId, role === 'RootTAO' ? undefined : this.attributeId);
    const body = await createAccreditation(this.signer, {
      references: this.registry.references,
      role,
      grants,
      subject: party.did,
      reservedAttributeId,
      issuerAttributeId: this.attributeId,
      issuedAt: this.days(-100),
      expiresAt: this.days(1000),
    });
    this.registry.file(attributeId, body);
    return Object.assign(party, { attributeId, accreditor: this });
  }

  revoke({ did, attributeId }: Party): void {
    this.registry.reserve(did, 'Revoked', this.did, attributeId);
  }

  /** Files its accreditation again with a change, signed by its accreditor unless told otherwise. */
  async refile(edit: Edit, signer = this.accreditor.signer): Promise<void> {
    this.registry.file(this.attributeId, await resigned(signer, this.accreditation, edit));
  }

  issue(subject: string, draft: Partial<CredentialDraft> = {}): Promise<string> {
    return createCredential(this.signer, {
      types: ['Diploma'],
      subject: { id: subject, degree: 'Master of Science' },
      schemaUrl: schemaUrl(this.registry.home, SCHEMA_IDS.diploma),
      accreditationUrl: this.accreditationUrl,
      issuedAt: this.days(-10),
      expiresAt: this.days(365),
      ...draft,
    });
  }

  /** Publishes a status list with these bits set, behind its proxy. */
  async publishList(setIndexes: number[] = [], { purpose = 'revocation', kind }: Partial<StatusListName> = {}) {
    const { registry, did } = this;
    const name = {
      url: statusListUrl(registry.home, { did, proxyId: `0x${'ab'.repeat(32)}`, path: purpose }),
      purpose,
      kind,
    };
    const bits = createBitstring(setIndexes);
    const token = await createStatusList(this.signer, {
      ...name,
      references: registry.references,
      bits,
      issuedAt: this.days(-1),
    });
    const serve = (text: string) => void registry.lists.set(`${did} ${purpose}`, text);
    serve(token);
    return { token, serve, entry: (index: number): JsonObject => statusEntry(name, index) };
  }
}

/** Support Office → root → ministry (TAO) → university (TI for Diploma), and a student with a did:key. */
const schemas = createCompiledSchemas();

export async function educationChain({
  alg,
  versions,
  ...options
}: VerifierOptions & { alg?: SigningAlgorithm; versions?: ApiVersions } = {}) {
  const registry = new MemoryRegistry(versions);
  const office = new Party(registry, alg, ledgerKeys.office);
  registry.admins.set(addressOf(ledgerKeys.office.jwk), ['TIR:setAttributeMetadata']);
  const reservedAttributeId = randomId();
  office.attributeId = registry.references.attributeIdOf(office.did, reservedAttributeId);
  registry.reserve(office.did, 'RootTAO', office.did, office.attributeId);
  const frame = { references: registry.references, issuedAt: office.days(-200), expiresAt: office.days(2000) };
  registry.file(
    office.attributeId,
    await createSupportOfficeAttestation(office.signer, { ...frame, reservedAttributeId }),
  );

  const root = await office.accredit('RootTAO');
  const ministry = await root.accredit('TAO');
  const university = await ministry.accredit('TI');
  const student = didKeySigner(alg);
  const verifier = createVerifier(registry, { schemas, ...options });
  return {
    ...{ registry, verifier, office, root, ministry, university, student },
    diploma: await university.issue(student.did),
    verify: (token: string, more: Partial<VerifyOptions> = {}) =>
      verifier.verify(token, { now: registry.now, ...more }),
    present: (
      credentials: PresentationDraft['credentials'],
      draft: Partial<PresentationDraft> = {},
      holder = student,
    ) =>
      createPresentation(holder, { credentials, audience: AUDIENCE, nonce: 'n-1', issuedAt: registry.now, ...draft }),
  };
}

export type EducationChain = Awaited<ReturnType<typeof educationChain>>;

/** A verdict with each check that did not pass, such as `invalid: dates EXPIRED`. An `unknown` has a `?`. */
export function outcome({ verdict, checks }: Pick<Report, 'verdict' | 'checks'>): string {
  const faults = checks
    .filter(({ code }) => code)
    .map(({ id, status, code }) => `${id} ${code}${status === 'unknown' ? '?' : ''}`);
  return faults.length > 0 ? `${verdict}: ${[...new Set(faults)].join(', ')}` : verdict;
}

export const warningsOf = ({ warnings }: Pick<Report, 'warnings'>) => [...new Set(warnings.map(({ code }) => code))];

export const statusOf = ({ checks }: Report, id: string) => checks.find((check) => check.id === id)?.status;
