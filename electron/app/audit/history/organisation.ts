import { annotations, didsKnownAs, namer } from '@app/mirror/names/naming';
import type { OpenView } from '@app/mirror/view';
import type { JudgedView } from '@app/verify/states';
import { orNothing } from '@shared/errors';
import type {
  AccreditationDetail,
  KeySummary,
  Organisation,
  OrganisationSummary,
  ProxySummary,
  RevisionSummary,
} from '@shared/registry';
import { iso } from '@shared/time';
import type { AttributeRow } from '@store/mirror/attribute-tree';
import { grantsOf } from '@store/mirror/filing';
import { gapKey, recordKey } from '@store/mirror/records';
import { revisionsOf } from '@store/mirror/revisions';
import { searchDids } from '@store/mirror/search';
import { readFiledBody } from '@trust/chain/filed-body';
import { keysOf, type ListedKey } from '@trust/did/document';
import { stringsOf } from '@trust/json';
import { publicJwkOf, thumbprintOf } from '@trust/keys/jwk';
import { keyTypeOf } from '@trust/keys/public-key';
import type { Attribute } from '@trust/records';
import { nodeMaker, nodesOf } from '../views/nodes';
import { historyPage } from './history';

const MAX_BODY_SHOWN = 64 * 1024;
const MAX_CHANGES_SHOWN = 200;

async function summaryOf(view: JudgedView, did: string): Promise<OrganisationSummary> {
  const active: AttributeRow[] = [];
  for (const row of view.tree.ofDid(did)) if ((await view.judge(row)).state === 'active') active.push(row);
  return {
    ...namer(view)(did),
    roles: [...new Set(active.flatMap(({ role }) => role ?? []))],
    types: [...new Set(active.flatMap(({ types }) => JSON.parse(types) as string[]))],
    note: annotations(view.context).find(did)?.note || undefined,
  };
}

export async function searchOrganisations(
  view: JudgedView,
  text: string,
  limit: number,
): Promise<OrganisationSummary[]> {
  const dids = new Set([...didsKnownAs(view.context, text), ...searchDids(view.tree, text, limit)]);
  const found: OrganisationSummary[] = [];
  for (const did of [...dids].slice(0, limit)) found.push(await summaryOf(view, did));
  return found;
}

function revisionTable({ mirror, moment }: OpenView, { did, attributeId }: AttributeRow): RevisionSummary[] {
  const { records } = mirror;
  const versions = records.versions(recordKey('attribute', did, attributeId));
  const seen = versions.flatMap(({ value }) => (value ? { revision: value, event: undefined } : []));
  const told = revisionsOf(mirror, did, attributeId);
  const all = [...told, ...seen.filter(({ revision }) => !told.some((other) => other.revision.hash === revision.hash))];
  const inForce = versions.findLast(({ since, value }) => value && since <= moment)?.value?.hash;
  return all
    .slice(0, all.findLastIndex(({ revision }) => revision.hash === inForce) + 1)
    .map(({ revision: { hash, issuerType, tao, body }, event }) => ({
      revisionId: hash,
      issuerType,
      tao,
      hasBody: body !== '',
      firstSeen: iso(records.revisionSeenAt(did, hash) ?? 0),
      recorded: event && { time: iso(event.time), block: event.block, transaction: event.transaction },
    }));
}

function detailsOf(view: JudgedView, did: string): Promise<AccreditationDetail>[] {
  const toNode = nodeMaker(view);
  return view.tree.ofDid(did).map(async (row) => {
    const version = view.mirror.records.byId<'attribute'>(row.recordId);
    const { body = '', tao = '', rootTao = '' }: Partial<Attribute> = version?.value ?? {};
    return {
      ...(await toNode(row)),
      grants: grantsOf(readFiledBody(body, did)),
      tao,
      rootTao,
      body: body.slice(0, MAX_BODY_SHOWN),
      path: await nodesOf(view, view.tree.pathTo(row).slice(0, -1)),
      revisions: revisionTable(view, row),
      lastSeen: iso(version?.lastSeen ?? 0),
    };
  });
}

function keySummary({ id, method, relationships }: ListedKey): KeySummary {
  const jwk = orNothing(() => publicJwkOf(method.publicKeyJwk));
  if (!jwk) return { id, kind: 'unreadable', relationships };
  return { id, kind: keyTypeOf(jwk), thumbprint: thumbprintOf(jwk), relationships };
}

function proxiesOf({ mirror: { records }, moment }: OpenView, did: string): ProxySummary[] {
  return records.ofDid('proxy', did, moment).flatMap(({ item, value, lastSeen }) => {
    if (!value) return [];
    const failure = records.get(recordKey('proxy-failure', did, item), moment)?.value?.reason;
    const { prefix, testSuffix, headerNames } = value;
    return { proxyId: item, prefix, testSuffix, headerNames, failure, lastSeen: iso(lastSeen) };
  });
}

export async function describeOrganisation(view: JudgedView, did: string): Promise<Organisation> {
  const { mirror, moment } = view;
  const key = recordKey('did', did);
  const document = mirror.records.get(key, moment);
  const hasGap = [key, recordKey('did', '')].some((of) => mirror.records.get(gapKey(of), moment)?.value);
  const isKnownAbsent = document !== undefined || (mirror.syncs.lastFinished(moment) !== undefined && !hasGap);
  return {
    ...(await summaryOf(view, did)),
    presence: document?.value ? 'registered' : isKnownAbsent ? 'unregistered' : 'not-mirrored',
    accreditations: await Promise.all(detailsOf(view, did)),
    controllers: stringsOf(document?.value?.controller),
    keys: document?.value ? keysOf(document.value).map(keySummary) : [],
    proxies: proxiesOf(view, did),
    history: historyPage(view, { did, offset: 0, limit: MAX_CHANGES_SHOWN }).items,
    lastSeen: document && iso(document.lastSeen),
  };
}
