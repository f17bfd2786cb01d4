import { z } from 'zod';
import { pointOf } from '@trust/keys/jwk';
import { RELATIONSHIPS, type PublicJwk } from '@trust/records';
import { addressOfPoint, hexOf, sha256, ZERO_ID } from '../chain/call';
import { wei } from '../chain/faults';
import { PLAIN_BASE_DOCUMENT, type DidRecord } from '../contracts/did/record';
import { derivedId, ISSUER_TYPES, type IssuersStore } from '../contracts/issuers/store';
import { statusListKey } from '../credentials/status-lists';
import { storedId } from '../http/parameters';
import type { Sandbox } from '../sandbox';
import { PlantedLogs } from './planted-logs';

/** 2100-01-01 */
const FAR_FUTURE = 4_102_444_800;
const id = z.string().overwrite(storedId);

const PlantedKey = z.object({
  id: z.string(),
  jwk: z.custom<PublicJwk>((value) => typeof value === 'object' && value !== null),
  relationships: z.array(z.enum(RELATIONSHIPS)),
  notBefore: z.number().optional(),
  notAfter: z.number().optional(),
});

const PlantedDid = z.object({
  did: z.string(),
  keys: z.array(PlantedKey),
  controllers: z.array(z.string()).optional(),
  baseDocument: z.string().optional(),
});
export type PlantedDid = z.output<typeof PlantedDid>;

const PlantedRevision = z.object({
  did: z.string(),
  attributeId: id,
  issuerType: z.enum(ISSUER_TYPES),
  tao: z.string(),
  rootTao: z.string(),
  /** For Core. Unless given, it is the attribute's parent so far, or the first attribute of `tao`. */
  parentAttributeId: id.optional(),
  body: z.string(),
});
export type PlantedRevision = z.output<typeof PlantedRevision>;

/** State to write into the registries as it is, past every rule. The parts are applied in this order. */
export const Planting = z.strictObject({
  /** The time of the blocks that hold its logs, in seconds. A later one than now moves the ledger's clock on. */
  at: z.int().min(0).optional(),
  /** It leaves no log, like the state that a real network is born with. */
  unlogged: z.boolean().optional(),
  /** Takes the last `revisions` of an attribute, or all of it, out of history, as no real ledger could. */
  erase: z.array(z.object({ attributeId: id, revisions: z.int().positive().optional() })).optional(),
  /** Each replaces what the registry holds of that DID. */
  dids: z.array(PlantedDid).optional(),
  /** Each is added to its attribute. An attribute that begins with a body is reserved first. */
  revisions: z.array(PlantedRevision).optional(),
  /** A proxy's id is the SHA-256 of its `data`. */
  proxies: z.array(z.object({ did: z.string(), data: z.string() })).optional(),
  statusLists: z.array(z.object({ did: z.string(), path: z.string(), token: z.string() })).optional(),
  schemas: z.array(z.object({ id, text: z.string() })).optional(),
  /** Each replaces the policies that the address holds. */
  policies: z.array(z.object({ address: z.string(), names: z.array(z.string()) })).optional(),
  balances: z.array(z.object({ address: z.string(), wei })).optional(),
});
export type Planting = z.output<typeof Planting>;

function recordOf({ did, keys, controllers = [did], baseDocument = PLAIN_BASE_DOCUMENT }: PlantedDid): DidRecord {
  return {
    baseDocument,
    controllers,
    keys: keys.map(({ id, jwk }) => {
      if (jwk.crv !== 'secp256k1') return { id, publicKey: hexOf(JSON.stringify(jwk)), isSecp256k1: false };
      const publicKey = hexOf(pointOf(jwk));
      return { id, publicKey, isSecp256k1: true, address: addressOfPoint(publicKey) };
    }),
    relationships: keys.flatMap(({ id, relationships, notBefore = 0, notAfter = FAR_FUTURE }) =>
      relationships.map((name) => ({ name, keyId: id, notBefore, notAfter })),
    ),
  };
}

function addCoreRevision(store: IssuersStore, revision: PlantedRevision): void {
  const { did, attributeId, issuerType, tao, body } = revision;
  const latest = store.latest(did, attributeId);
  const usualParent = latest?.parentAttributeId ?? store.issuers.get(tao)?.attributeIds[0] ?? ZERO_ID;
  const parentAttributeId = issuerType === 'RootTAO' ? ZERO_ID : (revision.parentAttributeId ?? usualParent);
  if (!latest) store.append({ ...revision, parentAttributeId, id: attributeId, body: '' });
  if (!latest && !body) return;
  const position = store.histories.get(attributeId)?.length ?? 0;
  store.append({ ...revision, parentAttributeId, id: derivedId(did, attributeId, position, Buffer.from(body)) });
}

function addLegacyRevision(store: IssuersStore, { parentAttributeId, ...revision }: PlantedRevision): void {
  const { attributeId, body } = revision;
  const isNew = !store.histories.has(attributeId);
  if (isNew) store.append({ ...revision, id: attributeId, body: '' });
  if (isNew && !body) return;
  let id = sha256(body || attributeId);
  while (store.revisions.has(id)) id = sha256(id + attributeId);
  store.append({ ...revision, id });
}

function erase(store: IssuersStore, attributeId: string, count = Infinity): void {
  const history = store.histories.get(attributeId) ?? [];
  const did = store.revisions.get(attributeId)?.did;
  for (const id of history.splice(-count)) store.revisions.delete(id);
  if (history.length > 0) return store.histories.set(attributeId, history);
  store.histories.delete(attributeId);
  if (did === undefined) return;
  store.changeIssuer(did, (issuer) => (issuer.attributeIds = issuer.attributeIds.filter((id) => id !== attributeId)));
  if (store.issuers.get(did)?.attributeIds.length === 0) store.issuers.delete(did);
}

function plantOne(sandbox: Sandbox, planting: Planting, logs: PlantedLogs | undefined): void {
  const { dids, issuers, schemas, policies } = sandbox.contracts;
  const { statusLists } = sandbox;
  const addRevision = sandbox.isCore ? addCoreRevision : addLegacyRevision;
  for (const { attributeId, revisions } of planting.erase ?? []) erase(issuers, attributeId, revisions);
  for (const planted of planting.dids ?? []) {
    const record = recordOf(planted);
    dids.records.set(planted.did, record);
    logs?.did(planted.did, record);
  }
  for (const revision of planting.revisions ?? []) {
    const known = issuers.histories.get(revision.attributeId)?.length;
    addRevision(issuers, revision);
    for (const id of issuers.histories.get(revision.attributeId)?.slice(known) ?? [])
      logs?.revision({ ...revision, ...issuers.revisions.get(id), id });
  }
  for (const { did, data } of planting.proxies ?? []) {
    issuers.changeIssuer(did, ({ proxies }) => {
      if (proxies.some((held) => held.data === data)) return;
      proxies.push({ id: sha256(data), data });
      logs?.proxy(did, sha256(data));
    });
  }
  for (const { did, path, token } of planting.statusLists ?? []) statusLists.set(statusListKey(did, path), token);
  for (const { id, text } of planting.schemas ?? []) {
    logs?.schema(id, text, !schemas.schemas.has(id));
    schemas.store(id, text);
  }
  for (const { address, wei } of planting.balances ?? []) sandbox.node.accounts.setBalance(address, BigInt(wei));
  for (const { address, names } of planting.policies ?? []) {
    const user = address.toLowerCase();
    logs?.policies(user, policies.users.get(user) ?? [], names);
    if (names.length > 0) policies.users.set(user, names);
    else policies.users.delete(user);
  }
}

export function plant(sandbox: Sandbox, ...plantings: Planting[]): void {
  const logs = new PlantedLogs(sandbox);
  sandbox.storage.atomically(() => {
    plantings.forEach((planting, index) => {
      plantOne(sandbox, planting, planting.unlogged ? undefined : logs);
      const next = plantings[index + 1];
      if (!next || next.at !== planting.at) logs.mine(planting.at ?? sandbox.node.time);
    });
  });
}
