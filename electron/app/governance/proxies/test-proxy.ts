import { ebsiReader } from '@app/mirror/clients';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { compiledSchemas } from '@app/verify/compiled-schemas';
import type { Context } from '@app/workspace/context';
import { isCertificateFault } from '@net/errors';
import type { ProxyTest } from '@shared/api/proxies';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { Actor } from '@shared/review';
import { stringsOf, valueAt } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { LIMITS } from '@trust/limits';
import type { IssuerProxy } from '@trust/records';
import { decodeBitstring } from '@trust/status/bitstring';
import { createVerifier } from '@trust/verifier';
import { failure, fetchHosted, HOST_IT } from '../status/fetch-hosted';
import { proxyStore, type RegisteredProxy } from '../status/registered';

const RESIGN = 'Sign the list again as this issuer, and host the new file.';

function assertStatusList(body: string): void {
  if (/^\s*</.test(body)) throw failure('It is a web page, and not a token.');
  if (/^\s*["{]/.test(body))
    throw failure('It is JSON. The registry wants the bare token.', 'Serve the JWT by itself, as text.');
  const { payload } = decodeJws(body.trim(), LIMITS.statusListTokenLength);
  if (
    !stringsOf(valueAt(payload, 'vc.type')).some((type) =>
      /^(StatusList2021|BitstringStatusList)Credential$/.test(type),
    )
  ) {
    throw failure('It is a token, but not a status list.');
  }
  decodeBitstring(String(valueAt(payload, 'vc.credentialSubject.encodedList')));
}

async function assertSignedBy(context: Context, issuer: Actor, token: string): Promise<void> {
  const report = await createVerifier(await openEvidence(context), { schemas: compiledSchemas(context) }).verify(
    token,
    { now: context.now() },
  );
  if (report.issuer !== issuer.did)
    throw failure(`It is signed by ${report.issuer}, and not by ${issuer.name}.`, RESIGN);
  if (report.verdict !== 'valid')
    throw failure(report.summary, report.verdict === 'invalid' ? RESIGN : 'Test again when the registry answers.');
}

async function runTest(context: Context, issuer: Actor, url: string, fetch: () => Promise<string>): Promise<ProxyTest> {
  let body = '';
  const checks: [title: string, passed: string, run: () => unknown][] = [
    ['Reachable', 'The address answers.', async () => (body = await fetch())],
    ['Status list', 'It serves a status list.', () => assertStatusList(body)],
    ['Signature', `${issuer.name} signed it, and it verifies.`, () => assertSignedBy(context, issuer, body.trim())],
  ];
  const test: ProxyTest = { url, at: context.now().toISOString(), passed: true, steps: [] };
  for (const [title, passed, run] of checks) {
    try {
      await run();
      test.steps.push({ title, passed: true, message: passed });
    } catch (error) {
      if (!(error instanceof TrustdeskError)) throw error;
      const remedy = error.code === 'PROXY_TEST_FAILED' || isCertificateFault(error.cause) ? error.remedy : HOST_IT;
      return {
        ...test,
        passed: false,
        remedy,
        steps: [...test.steps, { title, passed: false, message: messageOf(error) }],
      };
    }
  }
  return test;
}

/** What the registry will do before it accepts a proxy, with the reason in words. */
export function testAddress(
  context: Context,
  issuer: Actor,
  proxy: IssuerProxy,
  signal?: AbortSignal,
): Promise<ProxyTest> {
  const url = proxy.prefix + proxy.testSuffix;
  return runTest(context, issuer, url, () => fetchHosted(context, proxy, proxy.testSuffix, signal));
}

/** Through the registry, as verifiers get it. */
export async function testRegistered(context: Context, issuer: Actor, proxy: RegisteredProxy): Promise<ProxyTest> {
  const test = await runTest(context, issuer, proxy.prefix + proxy.testSuffix, async () => {
    const path = proxy.testSuffix.replace(/^\/?/, '/');
    const body = await ebsiReader(context).throughProxy(issuer.did, proxy.proxyId, path);
    if (body === undefined) throw failure('The registry no longer has this proxy.');
    return body;
  });
  proxyStore(context).saveTest(issuer.did, proxy.proxyId, test);
  return test;
}

export function assertPassed({ passed, url, steps, remedy }: ProxyTest): void {
  if (!passed) throw failure(`${url} failed its test, so nothing was signed. ${steps.at(-1)?.message}`, remedy);
}
