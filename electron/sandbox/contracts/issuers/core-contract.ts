import { bytesOf, ensureOr, sha256, ZERO_ID, type Call } from '../../chain/call';
import { remove } from '../../state/storage';
import type { DidContract } from '../did/contract';
import type { PoliciesContract } from '../policies';
import type { Metadata } from './contract';
import { derivedId, ISSUER_TYPES, type IssuerRecord, type IssuersStore, type Revision } from './store';

const MAX_DEPTH = 32;
const METADATA_POLICY = 'IssuersRegistry:setAttributeMetadata';
const PROXY_POLICY = 'IssuersRegistry:updateIssuer';

type Place = Pick<Revision, 'tao' | 'rootTao' | 'parentAttributeId'>;

/** Core's issuers registry. It records each attribute's parent, and a revocation is final but does not cascade. */
export class CoreIssuersContract {
  constructor(
    private readonly store: IssuersStore,
    private readonly dids: DidContract,
    private readonly policies: PoliciesContract,
  ) {}

  /** A `revisionId` that the registry does not know is the salt of a new attribute. */
  setAttributeMetadata(call: Call, args: Metadata & { revisionId: string }): void {
    const { did, revisionId, taoDid } = args;
    const issuerType = ISSUER_TYPES[args.issuerType];
    ensureOr(did, 'InvalidDid');
    ensureOr(issuerType && issuerType !== 'undefined', 'InvalidIssuerType');
    ensureOr(taoDid || issuerType === 'RootTAO', 'InvalidDid');
    const existing = this.store.latest(did, revisionId);
    const attributeId = existing?.attributeId ?? derivedId(did, revisionId, 0);
    if (existing) ensureOr(existing.issuerType !== 'Revoked', 'AttributeAlreadyRevoked');
    else {
      ensureOr(!this.store.revisions.has(revisionId), 'AttributeAlreadyStored');
      ensureOr(!this.store.revisions.has(attributeId), 'RevisionAlreadyStored');
      ensureOr(issuerType !== 'Revoked', 'InvalidIssuerType');
    }
    const place = issuerType === 'RootTAO' ? this.#asRoot(call, did) : this.#underParent(call, args, existing);
    const id = existing ? this.#nextId(existing) : attributeId;
    this.#append(call, { id, did, attributeId, issuerType, ...place, body: '' });
  }

  setAttributeData(call: Call, args: { did: string; attributeId: string; attributeData: string }): void {
    ensureOr(args.did, 'InvalidDid');
    ensureOr(this.#controls(call, args.did), 'NotTheIssuerItself');
    const latest = this.#attributeOf(args.did, args.attributeId);
    ensureOr(latest.issuerType !== 'Revoked', 'AttributeAlreadyRevoked');
    const data = bytesOf(args.attributeData);
    this.#append(call, { ...latest, id: this.#nextId(latest, data), body: data.toString() }, true);
  }

  addIssuerProxy(call: Call, { did, proxyData }: { did: string; proxyData: string }): void {
    ensureOr(proxyData, 'InvalidProxyData');
    ensureOr(this.store.issuers.has(did), 'IssuerDoesNotExist');
    this.#changeProxies(call, did, (proxies) => addProxy(proxies, proxyData));
    call.emit('AddIssuerProxy', did, sha256(proxyData));
  }

  /** The proxy's id is always the hash of its data, so the old id is gone. */
  updateIssuerProxy(
    call: Call,
    { did, proxyId, proxyData }: { did: string; proxyId: string; proxyData: string },
  ): void {
    ensureOr(proxyData, 'InvalidProxyData');
    this.#changeProxies(call, did, (proxies) => {
      ensureOr(removeProxy(proxies, proxyId), 'ProxyNotFound');
      addProxy(proxies, proxyData);
    });
    call.emit('UpdateIssuerProxy', did, proxyId, sha256(proxyData));
  }

  removeIssuerProxy(call: Call, { did, proxyId }: { did: string; proxyId: string }): void {
    this.#changeProxies(call, did, (proxies) => ensureOr(removeProxy(proxies, proxyId), 'ProxyIdUnknownOrOld'));
    call.emit('RemoveIssuerProxy', did, proxyId);
  }

  #asRoot({ sender }: Call, did: string): Place {
    ensureOr(this.policies.checkPolicy(METADATA_POLICY, sender), 'PolicyAttributeMissing', METADATA_POLICY);
    return { tao: did, rootTao: did, parentAttributeId: ZERO_ID };
  }

  #underParent(call: Call, { did, taoDid, attributeIdTao }: Metadata, existing: Revision | undefined): Place {
    const parent = this.#attributeOf(taoDid, attributeIdTao);
    const { rootTao } = existing ?? parent;
    ensureOr(parent.rootTao === rootTao, 'PolicyRootTaoDiffers', taoDid, did, parent.rootTao, rootTao);
    if (!this.policies.checkPolicy(METADATA_POLICY, call.sender)) {
      const accredits = parent.issuerType === 'RootTAO' || parent.issuerType === 'TAO';
      ensureOr(accredits && this.#controls(call, taoDid), 'PolicyNotTaoOrRootTao', METADATA_POLICY);
      this.#requireLiveRoot(parent);
      const isAbove = !existing || existing.tao === taoDid || existing.rootTao === taoDid;
      ensureOr(isAbove, 'PolicyNotTaoOrRootTaoOfDid', did, METADATA_POLICY);
    }
    return { tao: taoDid, rootTao, parentAttributeId: parent.attributeId };
  }

  #requireLiveRoot(start: Revision): void {
    const seen = new Set<string>();
    let link = start;
    while (link.issuerType !== 'RootTAO') {
      const { issuerType, attributeId, parentAttributeId = ZERO_ID } = link;
      ensureOr(issuerType === 'TAO', 'TrustChainBroken', 'issuer type is not TAO');
      ensureOr(parentAttributeId !== ZERO_ID, 'TrustChainBroken', 'missing parent attribute');
      ensureOr(!seen.has(attributeId), 'TrustChainBroken', 'cycle detected');
      const parent = this.store.revisions.get(parentAttributeId);
      ensureOr(parent, 'TrustChainBroken', 'parent attribute not found');
      ensureOr(seen.add(attributeId).size < MAX_DEPTH, 'TrustChainBroken', 'max depth exceeded');
      link = this.#attributeOf(parent.did, parent.attributeId);
    }
  }

  #append(call: Call, revision: Revision, accepted = false): void {
    const { id, did, attributeId, issuerType, tao, rootTao } = revision;
    this.store.append(revision, { accepted });
    call.emit(
      'AddAttributeRevision',
      did,
      attributeId,
      id,
      ISSUER_TYPES.indexOf(issuerType),
      tao,
      rootTao,
      call.sender,
    );
    if (issuerType === 'Revoked') call.emit('AttributeRevoked', did, attributeId, tao, rootTao);
  }

  #nextId({ did, attributeId }: Revision, data?: Uint8Array): string {
    return derivedId(did, attributeId, this.store.histories.get(attributeId)?.length ?? 0, data);
  }

  #attributeOf(did: string, revisionId: string): Revision {
    ensureOr(this.store.issuers.has(did), 'IssuerDoesNotExist');
    const latest = this.store.latest(did, revisionId);
    ensureOr(latest, 'AttributeNotFound');
    return latest;
  }

  #changeProxies(call: Call, did: string, change: (proxies: IssuerRecord['proxies']) => void): void {
    const may = this.policies.checkPolicy(PROXY_POLICY, call.sender) || this.#controls(call, did);
    ensureOr(may, 'PolicyNotControllerOfDid', did, PROXY_POLICY);
    this.store.changeIssuer(did, ({ proxies }) => change(proxies));
  }

  #controls({ sender, time }: Call, did: string): boolean {
    return this.dids.records.has(did) && this.dids.checkController(did, sender, time);
  }
}

function addProxy(proxies: IssuerRecord['proxies'], data: string): void {
  ensureOr(!proxies.some((held) => held.data === data), 'ProxyAlreadyStored');
  proxies.push({ id: sha256(data), data });
}

const removeProxy = (proxies: IssuerRecord['proxies'], proxyId: string): boolean =>
  remove(
    proxies,
    proxies.find(({ id }) => id === proxyId),
  );
