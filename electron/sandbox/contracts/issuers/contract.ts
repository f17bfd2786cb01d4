import { abiCoder, bytesOf, ensure, FAILED_ASSERT, panic, revert, sha256, type Call } from '../../chain/call';
import { remove, type Storage } from '../../state/storage';
import type { DidContract } from '../did/contract';
import type { PoliciesContract } from '../policies';
import { ISSUER_TYPES, IssuersStore, type Revision } from './store';

export interface Metadata {
  did: string;
  issuerType: number;
  taoDid: string;
  attributeIdTao: string;
}

type Position = Pick<Revision, 'issuerType' | 'tao' | 'rootTao'>;
const NOT_LINKED = 'attributeId is not link to DID';

/** The Trusted Issuers Registry. It never reads a body, and a revocation does not cascade. */
export class IssuersContract extends IssuersStore {
  readonly #older: boolean;

  constructor(
    storage: Storage,
    private readonly dids: DidContract,
    private readonly policies: PoliciesContract,
    version: 'v4' | 'v5' | 'core',
  ) {
    super(storage);
    this.#older = version === 'v4';
  }

  setAttributeMetadata(call: Call, args: Metadata & { revisionId: string }): void {
    const { did, revisionId: attributeId } = args;
    this.#requireType(args);
    const known = this.revisions.get(attributeId);
    ensure(!known || known.did === did, this.#older ? NOT_LINKED : 'attribute already stored');
    const latest = this.latest(did, attributeId);
    const position = this.#positionFor(call, args, latest, 'TIR:setAttributeMetadata');
    if (!latest) return this.#revise(call, { id: attributeId, did, attributeId, ...position, body: '' });
    // v4 files the change under the id that it was given, where no reader looks unless that is the first revision's.
    if (this.#older && latest.attributeId !== attributeId) return;
    this.#revise(call, { ...latest, ...position, id: this.#nextRevisionId(call, latest), body: '' });
  }

  setAttributeData(call: Call, args: { did: string; attributeId: string; attributeData: string }): void {
    ensure(this.#controls(call, args.did), 'Not the issuer itself');
    const latest = this.#attributeOf(args.did, args.attributeId);
    this.#revise(call, { ...latest, ...this.#newBody(args.attributeData, 'revision already stored') }, true);
  }

  insertIssuer(call: Call, args: Metadata & { attributeData: string }): void {
    ensure(!this.issuers.has(args.did), 'issuer already exist');
    const { id } = this.#addAttribute(call, args, 'TIR:insertIssuer');
    call.emit('AddIssuerAttribute', sha256(args.did), id, args.did, 1, 1);
  }

  updateIssuer(call: Call, args: Metadata & { attributeData: string; prevAttributeHash?: string }): void {
    const { did, prevAttributeHash } = args;
    ensure(this.issuers.has(did), 'issuer does not exist');
    let revision: Revision;
    if (prevAttributeHash === undefined) revision = this.#addAttribute(call, args, 'TIR:updateIssuer');
    else {
      this.#requireType(args);
      const latest = this.#attributeOf(did, prevAttributeHash);
      const position = this.#positionFor(call, args, latest, 'TIR:updateIssuer');
      revision = { ...latest, ...position, ...this.#newBody(args.attributeData, 'revision already stored') };
      this.append(revision);
    }
    const { id, attributeId } = revision;
    const counts = [this.histories.get(attributeId)?.length, this.issuers.get(did)?.attributeIds.length];
    call.emit('UpdateIssuerAttribute', sha256(did), id, prevAttributeHash ?? id, attributeId, did, ...counts);
  }

  addIssuerProxy(call: Call, { did, proxyData }: { did: string; proxyData: string }): void {
    ensure(this.#older || this.issuers.has(did), 'issuer does not exist');
    this.#requireProxyRights(call, did);
    const id = sha256(proxyData);
    this.changeIssuer(did, ({ proxies }) => {
      ensure(this.#older || !proxies.some((proxy) => proxy.id === id), 'proxy already stored');
      proxies.push({ id, data: proxyData });
    });
    call.emit('AddIssuerProxy', did, id);
  }

  updateIssuerProxy(call: Call, { did, proxyId, proxyData }: { did: string; proxyId: string; proxyData: string }) {
    this.#requireProxyRights(call, did);
    this.changeIssuer(did, ({ proxies }) => {
      const named = proxies.filter(({ id }) => id === proxyId);
      ensure(this.#older || named.length > 0, 'proxy not found');
      for (const proxy of named) proxy.data = proxyData;
    });
    call.emit('UpdateIssuerProxy', did, proxyId);
  }

  removeIssuerProxy(call: Call, { did, proxyId }: { did: string; proxyId: string }): void {
    this.#requireProxyRights(call, did);
    this.changeIssuer(did, ({ proxies }) => {
      const proxy = proxies.find(({ id }) => id === proxyId);
      ensure(remove(proxies, proxy), 'proxy not found');
    });
    call.emit('RemoveIssuerProxy', did, proxyId);
  }

  /** Where the attribute will stand in the chain, if the sender may put it there. */
  #positionFor(call: Call, args: Metadata, existing: Revision | undefined, policy: string): Position {
    const { did, taoDid } = args;
    const issuerType = ISSUER_TYPES[args.issuerType] ?? revert('invalid issuerType');
    if (issuerType === 'RootTAO') {
      this.policies.requirePolicy(policy, call);
      return { issuerType, tao: did, rootTao: did };
    }
    const parent = this.#attributeOf(taoDid, args.attributeIdTao);
    if (!this.policies.checkPolicy(policy, call.sender)) {
      ensure(
        this.#controls(call, taoDid) && (parent.issuerType === 'RootTAO' || parent.issuerType === 'TAO'),
        `Policy error: sender is not TAO/RootTao it doesn't have the attribute ${policy}`,
      );
      ensure(
        !existing || existing.tao === taoDid || existing.rootTao === taoDid,
        `Policy error: sender is not TAO/RootTao of current did ${did} and it doesn't have the attribute ${policy}`,
      );
    }
    return { issuerType, tao: taoDid, rootTao: parent.rootTao };
  }

  #addAttribute(call: Call, args: Metadata & { attributeData: string }, policy: string): Revision {
    this.#requireType(args);
    const position = this.#positionFor(call, args, undefined, policy);
    const { id, body } = this.#newBody(args.attributeData, 'attribute is already stored');
    const revision = { id, did: args.did, attributeId: id, ...position, body };
    this.append(revision);
    return revision;
  }

  #revise(call: Call, revision: Revision, accepted = false): void {
    this.append(revision, { accepted });
    if (this.#older) return;
    const { did, attributeId, id, issuerType } = revision;
    call.emit('AddAttributeRevision', did, attributeId, id, ISSUER_TYPES.indexOf(issuerType));
  }

  #nextRevisionId({ time }: Call, { id, did, attributeId }: Revision): string {
    const count = this.histories.get(attributeId)?.length;
    const seed = this.#older
      ? abiCoder.encode(['string', 'string', 'uint256', 'uint256'], ['Some Random attr data', did, time, count])
      : abiCoder.encode(['uint256', 'string', 'bytes32'], [time, did, id]);
    // Two blocks never share a second on EBSI. Here they do, and v4's recipe would then give two attributes one id.
    let next = sha256(bytesOf(seed));
    while (this.revisions.has(next)) next = sha256(bytesOf(next));
    return next;
  }

  #newBody(attributeData: string, taken: string): Pick<Revision, 'id' | 'body'> {
    const bytes = bytesOf(attributeData);
    const id = sha256(bytes);
    ensure(!this.revisions.has(id), taken);
    return { id, body: bytes.toString() };
  }

  #attributeOf(did: string, revisionId: string): Revision {
    ensure(this.issuers.has(did), 'issuer does not exist');
    return this.latest(did, revisionId) ?? revert(this.#older ? NOT_LINKED : 'attribute has not been found');
  }

  #requireType({ issuerType }: Metadata): void {
    if (issuerType === 0 && this.#older) panic(FAILED_ASSERT);
    ensure(issuerType !== 0, 'invalid issuerType');
  }

  #requireProxyRights(call: Call, did: string): void {
    ensure(
      this.policies.checkPolicy('TIR:updateIssuer', call.sender) || this.#controls(call, did),
      `Policy error: sender is not controller of the did ${did} and it doesn't have the attribute TIR:updateIssuer`,
    );
  }

  #controls({ sender, time }: Call, did: string): boolean {
    return this.dids.checkController(did, sender, time);
  }
}
