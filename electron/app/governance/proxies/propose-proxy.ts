import { ebsiReader } from '@app/mirror/clients';
import { propose } from '@app/signing/jobs/propose';
import { actionStep, writeStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import { capabilitiesOf } from '@shared/capabilities';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { Actor, Json, Review } from '@shared/review';
import { plural } from '@shared/text';
import type { StoredList } from '@store/status-lists';
import { failure } from '../status/fetch-hosted';
import { bindSteps, createListStep } from '../status/list-steps';
import { newListId, plainProxyOf, sandboxPrefixOf, statusListStore } from '../status/lists';
import {
  addProxyStep,
  firstSettingsOf,
  proxyDataOf,
  proxyIdOf,
  readHeaders,
  readPrefix,
  readTestSuffix,
  updateProxyStep,
  type ProxyData,
} from '../status/proxy-data';
import { readProxies, requireProxy } from '../status/registered';
import {
  assertCurrentAt,
  assertIdMayChange,
  assertTestListKept,
  countLive,
  listsBehind,
  type ProxyName,
} from './guards';
import { assertPassed, testAddress } from './test-proxy';

export interface ProxySettings {
  prefix?: string;
  testSuffix?: string;
  headers?: string[];
}

const listsOf = (context: Context, { did }: Actor): StoredList[] => statusListStore(context).list(did);

/** What was asked for, laid over a registered proxy or over the defaults. */
export async function readSettings(
  context: Context,
  issuer: Actor,
  given: ProxySettings,
  old?: ProxyData,
): Promise<ProxyData> {
  const sandboxPrefix = await sandboxPrefixOf(context, issuer.did);
  const prefix = given.prefix ? await readPrefix(context, given.prefix) : (old?.prefix ?? sandboxPrefix);
  if (prefix === undefined)
    throw new TrustdeskError('PROXY_INVALID', 'A proxy needs the address at which the status lists are hosted.');
  if (prefix === sandboxPrefix) await context.ports.sandbox.ensureRunning();
  const list = listsOf(context, issuer).find((candidate) => candidate.prefix === prefix);
  const testSuffix = given.testSuffix
    ? readTestSuffix(given.testSuffix)
    : (old?.testSuffix ?? (list && plainProxyOf(list).testSuffix));
  if (testSuffix === undefined) {
    throw new TrustdeskError(
      'STATUS_LIST_NEEDED',
      `${issuer.name} has no status list at ${prefix} to test the proxy with.`,
      { remedy: 'Create a status list for that address, or give the path of one that is hosted there.' },
    );
  }
  return { prefix, testSuffix, headers: given.headers ? readHeaders(given.headers) : (old?.headers ?? {}) };
}

function headerWarnings({ headers }: ProxyData): string[] {
  const names = Object.keys(headers);
  if (names.length === 0) return [];
  return [
    `Headers are public: anyone can read ${names.join(' and ')} on the ledger, for ever. Never put a secret in one.`,
  ];
}

const describe = ({ prefix, testSuffix, headers }: ProxyData): string =>
  [`${prefix}, tested at ${testSuffix}`, ...Object.keys(headers)].join(', with ');

const checkStep = (issuer: Actor, proxyId: string): Step =>
  actionStep('proxies.check', { issuer: issuer.did, proxyId });

const guardStep = (name: ProxyName, host: ProxyData, isUpdate = false): Step =>
  actionStep('proxies.guard', { ...name, isUpdate, host: { ...host } as Json });

/** Credentials name a proxy by the id that its first settings gave it, so only those bring a removed one back. */
async function proposeReturn(
  context: Context,
  issuer: Actor,
  name: ProxyName,
  proxy: ProxyData,
  task: Task,
): Promise<Review> {
  const { proxyId } = name;
  const isSame = proxyIdOf(proxy) === proxyId;
  const first = isSame ? proxy : firstSettingsOf(context, issuer.did, proxyId);
  const lost = `These settings give the proxy another id than ${proxyId}, which the credentials in its status lists name.`;
  const giveUp = 'To give those credentials up, add a proxy to another address.';
  if (!first || (!isSame && !capabilitiesOf(context.network).proxyUpdateKeepsId)) {
    const how = first
      ? `Register it as it was: ${describe(first)}.`
      : 'Register it with the settings that it first had.';
    throw new TrustdeskError('PROXY_REFUSED', lost, { remedy: `${how} ${giveUp}` });
  }
  await assertCurrentAt(context, name, proxy, task);
  if (!isSame) {
    try {
      assertPassed(await testAddress(context, issuer, first, task.signal));
      await assertCurrentAt(context, name, first, task);
    } catch (error) {
      if (!hasCode(error, 'PROXY_TEST_FAILED')) throw error;
      throw failure(
        `${lost} It can get that id back only by way of its first address. ${error.message}`,
        `Host the current files at ${first.prefix} too, and try again. ${giveUp}`,
      );
    }
  }
  return propose(context, {
    title: 'Register a proxy again',
    summary: `Verifiers fetch the status lists of ${issuer.name} from ${proxy.prefix} again, under the id that its credentials name.`,
    steps: [
      ...(isSame ? [] : [guardStep(name, first), addProxyStep(issuer, first)]),
      guardStep(name, proxy),
      isSame ? addProxyStep(issuer, proxy) : updateProxyStep(issuer, proxyId, proxy),
      checkStep(issuer, proxyId),
    ],
    changes: [{ subject: `Proxy ${proxyId}`, after: describe(proxy) }],
    warnings: [...new Set([first, proxy].flatMap(headerWarnings))],
    result: { proxyId },
  });
}

function bindingWarnings(lists: readonly StoredList[], proxyId: string): string[] {
  const renamed = lists.some((list) => (list.proxyId ?? proxyIdOf(plainProxyOf(list))) !== proxyId);
  return renamed ? ['A status list names its proxy, so it is signed again. Upload static files again afterwards.'] : [];
}

export async function proposeProxy(context: Context, issuer: Actor, given: ProxySettings, task: Task): Promise<Review> {
  if (!issuer.did.startsWith('did:ebsi:') || !(await ebsiReader(context).issuer(issuer.did))?.hasAttributes) {
    throw new TrustdeskError(
      'ISSUER_NOT_ACCREDITED',
      `${issuer.name} has accepted no accreditation, so it cannot have a proxy.`,
    );
  }
  const proxy = await readSettings(context, issuer, given);
  const proxyId = proxyIdOf(proxy);
  const registered = await readProxies(context, issuer.did);
  if (registered.some((other) => other.proxyId === proxyId || proxyDataOf(other) === proxyDataOf(proxy))) {
    throw new TrustdeskError(
      'PROXY_REFUSED',
      `${issuer.name} has this proxy already, or one that began as it and was changed.`,
    );
  }
  assertPassed(await testAddress(context, issuer, proxy, task.signal));
  const unserved = listsOf(context, issuer).filter(
    (list) => !registered.some((other) => other.proxyId === list.proxyId),
  );
  const stranded = unserved.filter(({ used }) => used > 0);
  const former =
    unserved.find((list) => list.proxyId === proxyId) ?? stranded.find(({ prefix }) => prefix === proxy.prefix);
  if (former?.proxyId)
    return proposeReturn(context, issuer, { issuer: issuer.did, proxyId: former.proxyId }, proxy, task);

  const waiting = unserved.filter(({ prefix }) => prefix === proxy.prefix);
  return propose(context, {
    title: 'Register a proxy',
    summary: `Verifiers fetch the status lists of ${issuer.name} from ${proxy.prefix}, through the registry.`,
    steps: [addProxyStep(issuer, proxy), ...bindSteps(issuer, waiting, proxyId), checkStep(issuer, proxyId)],
    changes: [{ subject: `Proxy ${proxyId}`, after: describe(proxy) }],
    warnings: [
      ...headerWarnings(proxy),
      ...bindingWarnings(waiting, proxyId),
      ...new Set(
        stranded.map(
          ({ prefix }) =>
            `This proxy serves new credentials only. Those that name the removed proxy to ${prefix} verify again once that address is added.`,
        ),
      ),
    ],
    result: { proxyId },
  });
}

export async function proposeProxyUpdate(
  context: Context,
  issuer: Actor,
  given: ProxySettings & { proxyId: string },
  task: Task,
): Promise<Review> {
  const { proxyId, ...old } = await requireProxy(context, issuer, given.proxyId);
  const name = { issuer: issuer.did, proxyId };
  const proxy = await readSettings(context, issuer, given, old);
  if (proxyDataOf(proxy) === proxyDataOf(old))
    throw new TrustdeskError('PROXY_REFUSED', 'The proxy has these settings already.');
  assertIdMayChange(context, name);
  assertPassed(await testAddress(context, issuer, proxy, task.signal));
  await assertCurrentAt(context, name, proxy, task);
  await assertTestListKept(context, name, old, proxy, task);

  const keepsId = capabilitiesOf(context.network).proxyUpdateKeepsId;
  const newId = keepsId ? proxyId : proxyIdOf(proxy);
  const unused = keepsId ? [] : listsBehind(context, name).filter(({ used }) => used === 0);
  // The lists that were used name the old id, so new credentials need another.
  const begun =
    keepsId || unused.length > 0 ? [] : [{ id: newListId(), issuer: issuer.did, prefix: proxy.prefix, proxyId: newId }];
  const effect = keepsId ? 'Its credentials need no change.' : 'The proxy gets another id.';
  return propose(context, {
    title: 'Change a proxy',
    summary: `Verifiers fetch the status lists of ${issuer.name} from ${proxy.prefix}. ${effect}`,
    steps: [
      guardStep(name, proxy, true),
      updateProxyStep(issuer, proxyId, proxy),
      ...bindSteps(issuer, unused, newId, proxy.prefix),
      ...begun.map((list) => createListStep(issuer, list)),
      checkStep(issuer, newId),
    ],
    changes: [
      { subject: `Proxy ${proxyId}`, before: describe(old), after: describe(proxy) },
      ...(keepsId ? [] : [{ subject: 'Its id', before: proxyId, after: newId }]),
    ],
    warnings: [
      ...headerWarnings(proxy),
      ...bindingWarnings(unused, newId),
      ...begun.map(
        ({ id }) =>
          `The status list ${id} is begun for new credentials. If ${proxy.prefix} hosts static files, upload it there.`,
      ),
    ],
    confirmText: keepsId ? undefined : issuer.name,
    result: { proxyId: newId },
  });
}

export async function proposeProxyRemoval(context: Context, issuer: Actor, written: string): Promise<Review> {
  const { removesProxies, proxyUpdateKeepsId } = capabilitiesOf(context.network);
  if (!removesProxies) {
    throw new TrustdeskError('METHOD_UNSUPPORTED', `The registry of ${context.network.name} cannot remove a proxy.`, {
      remedy: 'Point it elsewhere with `trustdesk proxy update`.',
    });
  }
  const { proxyId, ...old } = await requireProxy(context, issuer, written);
  const count = countLive(context, { issuer: issuer.did, proxyId });
  return propose(context, {
    title: 'Remove a proxy',
    summary: `The registry stops serving the status lists of ${issuer.name} from ${old.prefix}.`,
    steps: [writeStep(issuer, { kind: 'removeProxy', did: issuer.did, proxyId }), checkStep(issuer, proxyId)],
    changes: [{ subject: `Proxy ${proxyId}`, before: describe(old) }],
    warnings: [
      `Every credential that names this proxy stops verifying${count > 0 ? `, among them ${plural(count, 'credential')} in force in this register` : ''}.` +
        (proxyUpdateKeepsId ? ' To move the lists, change the proxy instead.' : ''),
    ],
    confirmText: issuer.name,
    result: { proxyId },
  });
}
