import { offersMethod } from '@ebsi/contracts/catalogue';
import type { ProxyReply } from '@ebsi/replies';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { Actor, Review } from '@shared/review';
import { plural } from '@shared/text';
import type { StoredList } from '@store/status-lists';
import type { Context } from '../context';
import { proxySteps } from '../credentials/status/list-steps';
import { fileNameOf, plainProxyOf, PURPOSES, sandboxPrefixOf, statusListStore } from '../credentials/status/lists';
import type { Step } from '../jobs/proposal';
import { propose } from '../jobs/propose';
import { ebsiReader } from '../networks/clients';
import { proxyDataOf, proxyIdOf, readHeaders, readPrefix, readTestSuffix } from './proxy-data';
import { readProxies, requireProxy } from './registered';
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
  old?: ProxyReply,
): Promise<ProxyReply> {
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
      {
        remedy: 'Create a status list for that address, or give the path of one that is hosted there.',
      },
    );
  }
  return { prefix, testSuffix, headers: given.headers ? readHeaders(given.headers) : (old?.headers ?? {}) };
}

function headerWarnings({ headers }: ProxyReply): string[] {
  const names = Object.keys(headers);
  if (names.length === 0) return [];
  return [
    `Headers are public: anyone can read ${names.join(' and ')} on the ledger, for ever. Never put a secret in one.`,
  ];
}

const describe = ({ prefix, testSuffix, headers }: ProxyReply): string =>
  [`${prefix}, tested at ${testSuffix}`, ...Object.keys(headers)].join(', with ');

const checkStep = (issuer: Actor, proxyId: string): Step => ({
  kind: 'action',
  title: 'See what the registry now serves',
  action: 'proxies.check',
  input: { issuer: issuer.did, proxyId },
});

export async function proposeProxy(
  context: Context,
  issuer: Actor,
  given: ProxySettings,
  { signal }: Task,
): Promise<Review> {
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
  assertPassed(await testAddress(context, issuer, proxy, signal));
  const waiting = listsOf(context, issuer).filter(
    (list) =>
      list.prefix === proxy.prefix && list.used === 0 && !registered.some((other) => other.proxyId === list.proxyId),
  );
  const renamed = waiting.some((list) => proxyIdOf(plainProxyOf(list)) !== proxyId);
  return propose(context, {
    title: 'Register a proxy',
    summary: `Verifiers fetch the status lists of ${issuer.name} from ${proxy.prefix}, through the registry.`,
    steps: [
      ...proxySteps(
        issuer,
        proxy,
        waiting.map(({ id }) => id),
      ),
      checkStep(issuer, proxyId),
    ],
    changes: [{ subject: `Proxy ${proxyId}`, after: describe(proxy) }],
    warnings: [
      ...headerWarnings(proxy),
      ...(renamed
        ? ['A status list names its proxy, so it is signed again. Upload static files again afterwards.']
        : []),
    ],
    result: { proxyId },
  });
}

export async function proposeProxyUpdate(
  context: Context,
  issuer: Actor,
  given: ProxySettings & { proxyId: string },
  { signal }: Task,
): Promise<Review> {
  const { proxyId, ...old } = await requireProxy(context, issuer, given.proxyId);
  const proxy = await readSettings(context, issuer, given, old);
  if (proxyDataOf(proxy) === proxyDataOf(old))
    throw new TrustdeskError('PROXY_REFUSED', 'The proxy has these settings already.');
  // The registry tests one file, but credentials depend on them all.
  const inUse = listsOf(context, issuer).filter((list) => list.proxyId === proxyId && list.used > 0);
  const paths = inUse.flatMap(({ id }) => PURPOSES.map((purpose) => `/${fileNameOf(id, purpose)}`));
  for (const testSuffix of new Set([proxy.testSuffix, ...paths])) {
    assertPassed(await testAddress(context, issuer, { ...proxy, testSuffix }, signal));
  }
  const args = { did: issuer.did, proxyId, proxyData: proxyDataOf(proxy) };
  return propose(context, {
    title: 'Change a proxy',
    summary: `Verifiers fetch the status lists of ${issuer.name} from ${proxy.prefix}. Its credentials need no change.`,
    steps: [
      {
        kind: 'transaction',
        title: 'Change the proxy',
        signer: issuer,
        call: { service: 'issuersRegistry', method: 'updateIssuerProxy', args },
      },
      checkStep(issuer, proxyId),
    ],
    changes: [{ subject: `Proxy ${proxyId}`, before: describe(old), after: describe(proxy) }],
    warnings: headerWarnings(proxy),
    result: { proxyId },
  });
}

export async function proposeProxyRemoval(context: Context, issuer: Actor, written: string): Promise<Review> {
  if (!offersMethod(context.network.versions, 'issuersRegistry', 'removeIssuerProxy')) {
    throw new TrustdeskError('METHOD_UNSUPPORTED', 'Trusted Issuers Registry v4 cannot remove a proxy.', {
      remedy: 'Point it elsewhere with `trustdesk proxy update`.',
    });
  }
  const { proxyId, ...old } = await requireProxy(context, issuer, written);
  const count = listsOf(context, issuer).reduce((sum, list) => sum + (list.proxyId === proxyId ? list.used : 0), 0);
  const args = { did: issuer.did, proxyId };
  return propose(context, {
    title: 'Remove a proxy',
    summary: `The registry stops serving the status lists of ${issuer.name} from ${old.prefix}.`,
    steps: [
      {
        kind: 'transaction',
        title: 'Remove the proxy',
        signer: issuer,
        call: { service: 'issuersRegistry', method: 'removeIssuerProxy', args },
      },
      checkStep(issuer, proxyId),
    ],
    changes: [{ subject: `Proxy ${proxyId}`, before: describe(old) }],
    warnings: [
      `Every credential that names this proxy stops verifying${count > 0 ? `, among them ${plural(count, 'credential')} in this register` : ''}. ` +
        'To move the lists, change the proxy instead.',
    ],
    confirmText: issuer.name,
    result: { proxyId },
  });
}
