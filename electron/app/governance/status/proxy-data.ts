import { isOnSandbox } from '@app/signing/identities/workspace-keyring';
import { minedIntents } from '@app/signing/jobs/earlier-jobs';
import { writeStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { TransactionStep } from '@app/workspace/steps';
import { proxyIdOfData } from '@ebsi/writing/calls';
import { errorWith } from '@shared/errors/index';
import { isLoopback } from '@shared/network';
import type { Actor } from '@shared/review';
import { withoutTrailingSlash } from '@shared/text';
import type { IssuerProxy } from '@trust/records';

export type ProxyData = IssuerProxy;

const ALLOWED_HEADERS = ['Authorization', 'Cache-Control'];

export const proxyDataOf = ({ prefix, headers, testSuffix }: IssuerProxy): string =>
  JSON.stringify({ prefix, headers, testSuffix });

export const proxyIdOf = (proxy: ProxyData): string => proxyIdOfData(proxyDataOf(proxy));

export function addProxyStep(issuer: Actor, proxy: ProxyData): TransactionStep {
  const intent = { kind: 'addProxy', did: issuer.did, data: proxyDataOf(proxy) } as const;
  return writeStep(issuer, intent);
}

export function updateProxyStep(issuer: Actor, proxyId: string, proxy: ProxyData): TransactionStep {
  const intent = { kind: 'updateProxy', did: issuer.did, proxyId, data: proxyDataOf(proxy) } as const;
  return writeStep(issuer, intent);
}

/** The settings from which a proxy that was registered here got its id. */
export function firstSettingsOf(context: Context, did: string, proxyId: string): ProxyData | undefined {
  return minedIntents(context, did)
    .flatMap((intent) =>
      intent.kind === 'addProxy' || intent.kind === 'updateProxy' ? [JSON.parse(intent.data) as ProxyData] : [],
    )
    .find((proxy) => proxyIdOf(proxy) === proxyId);
}

const invalid = errorWith('PROXY_INVALID');

/** Without a trailing slash, since the registry adds one of its own before a list's path. */
export async function readPrefix(context: Context, written: string): Promise<string> {
  const text = written.replace(/\p{Cf}/gu, '').trim();
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw invalid('The address is not a URL that starts with https://.');
  if (/[?#]/.test(text)) throw invalid('The address has a query or a fragment.');
  if (url.username || url.password) throw invalid('The address holds a user name or password, and anyone can read it.');
  const isLocal = isLoopback(url);
  if ((isLocal || url.protocol === 'http:') && !(isLocal && (await isOnSandbox(context)))) {
    throw invalid(
      isLocal
        ? `${context.network.name} cannot reach an address on this computer.`
        : 'The registry accepts only https addresses.',
    );
  }
  return withoutTrailingSlash(url.href);
}

export function readTestSuffix(written: string): string {
  const text = written.trim();
  if (/[#\s\p{Cc}]/u.test(text) || /^[a-z]+:\/\//i.test(text)) {
    throw invalid('The test path cannot be used.', 'Give what follows the address, such as /credentials/status/1.');
  }
  return text.startsWith('/') ? text : `/${text}`;
}

export function readHeaders(lines: readonly string[]): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const line of lines) {
    const [, given = '', value] = /^\s*([\w-]+)\s*:\s*([!-~][ -~]*)$/.exec(line) ?? [];
    const name = ALLOWED_HEADERS.find((allowed) => allowed.toLowerCase() === given.toLowerCase());
    if (!name || !value) {
      throw invalid(
        `The registry passes on only the headers ${ALLOWED_HEADERS.join(' and ')}.`,
        'Write one as "Cache-Control: no-cache", or leave it out.',
      );
    }
    headers[name] = value.trimEnd();
  }
  return headers;
}
