import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BUILT_IN_POLICIES } from '@shared/policy';
import type { Outside } from '@trust/evidence';
import { cborIn } from '@trust/formats/cbor-text';
import { readTokens } from '@trust/intake/read-tokens';
import { readTokenList } from '@trust/status/read-token-list';
import { createVerifier, type VerifyOptions } from '@trust/verifier';
import { MemoryRegistry } from '../support/memory-registry';
import { samplesFolder } from '../support/samples';
import { outcome, statusOf, warningsOf } from '../support/trust-chain';

const folder = `${samplesFolder}../cases/`;
const isAbsent = !existsSync(folder);
if (isAbsent) console.warn('Skipping the tests on reported cases: ../shared/cases is absent.');

const json = (file: string) => JSON.parse(readFileSync(folder + file, 'utf8'));
const signatureOnly = BUILT_IN_POLICIES[1]!;

const outside: Outside = {
  async request({ url, binary }) {
    const { host, pathname } = new URL(url);
    if (host !== '127.0.0.1:47811') return { state: 'not-allowed', host };
    const body = Buffer.from(json('served.json')[pathname]).toString(binary ? 'base64' : 'utf8');
    return { state: 'answered', status: 200, body, source: 'outside', obtainedAt: '2026-01-01T00:00:00Z' };
  },
};

function tokenIn(file: string): string {
  const found = readTokens(readFileSync(file));
  expect(found).toHaveLength(1);
  return found[0]!.token;
}

const verify = (token: string, options: Partial<VerifyOptions>) =>
  createVerifier(new MemoryRegistry(), { outside }).verify(token, { now: new Date('2027-01-01'), ...options });

/** Copies of the token, each with one of its signed bytes changed. */
function alterationsOf(token: string): string[] {
  const swap = (text: string, at: number) => text.slice(0, at) + (text[at] === 'a' ? 'b' : 'a') + text.slice(at + 1);
  const places = (length: number) => [0.2, 0.35, 0.5, 0.65, 0.8].map((share) => Math.floor(length * share));
  const bytes = cborIn(token);
  if (bytes) {
    const at = bytes.indexOf(bytes.includes('valueDigests') ? 'valueDigests' : 'credentialSubject') + 2;
    return [Buffer.from(bytes.map((byte, index) => (index === at ? byte ^ 1 : byte))).toString('hex')];
  }
  if (!token.startsWith('{')) return places(token.split('~')[0]!.lastIndexOf('.')).map((at) => swap(token, at));
  const document = JSON.parse(token);
  if (!document.payload) return [swap(token, token.indexOf('Bookbinding'))];
  return places(document.payload.length).map((at) =>
    JSON.stringify({ ...document, payload: swap(document.payload, at) }),
  );
}

function expectStated(actual: string | undefined, stated?: string) {
  if (stated?.startsWith('not ')) expect(actual).not.toBe(stated.slice(4));
  else if (stated) expect(actual).toBe(stated);
}

describe.skipIf(isAbsent)('tokens from public bug reports', () => {
  it.each<any>(isAbsent ? [] : json('index.json'))('$file', async ({ file, args, expected }) => {
    const flag = (name: string) => (args.includes(name) ? args[args.indexOf(name) + 1] : undefined);
    const options = {
      policy: flag('--policy') === signatureOnly.name ? signatureOnly : json(flag('--policy')),
      at: flag('--at') && new Date(flag('--at')),
      audience: flag('--audience'),
      nonce: flag('--nonce'),
    };
    const token = tokenIn(folder + file);
    const report = await verify(token, options);
    expectStated(statusOf(report, 'signature'), expected.signature);
    expectStated(report.verdict, expected.verdict);
    if (expected.recognised) expect([report.format, outcome(report)].join()).not.toMatch(/^unknown|TOKEN_MALFORMED/);

    for (const altered of alterationsOf(token)) {
      const { verdict, ...rest } = await verify(altered, options);
      expect([verdict, statusOf({ verdict, ...rest }, 'signature')].join()).not.toMatch(/^valid|pass/);
    }
  });
});

describe.skipIf(isAbsent)('samples from EU wallets', () => {
  const eudi = `${samplesFolder}eudi/`;
  const sampleOf = (name: string) => {
    const { at, audience, nonce } = json('../samples/eudi/index.json').find(({ file }: any) => file === name);
    return [tokenIn(eudi + name), { at: new Date(at), audience, nonce, policy: signatureOnly }] as const;
  };
  const anchoredAt = (...trustAnchors: string[]) => ({ ...signatureOnly, trustAnchors });
  const pem = (name: string) => readFileSync(eudi + name, 'utf8');

  it('traces the reference PID to its anchor, and to no other', async () => {
    const [token, options] = sampleOf('sdjwt-pid-reference-issuer.sdjwt');
    const unanchored = await verify(token, options);
    expect([unanchored.verdict, statusOf(unanchored, 'signature'), unanchored.disclosures?.disclosed.length]).toEqual([
      'undetermined',
      'pass',
      27,
    ]);
    expect(unanchored.code).toBe('CERTIFICATE_UNTRUSTED');
    const anchored = await verify(token, {
      ...options,
      policy: anchoredAt(pem('anchor-eudi-reference-pid-ca-02-eu.pem')),
    });
    // Its status list, and its authority's list of revoked certificates, are not to be had.
    expect(new Set(anchored.checks.flatMap(({ code }) => code ?? []))).toEqual(new Set(['HOST_NOT_ALLOWED']));
    const foreign = await verify(token, { ...options, policy: anchoredAt(pem('anchor-animo-playground.pem')) });
    expect([foreign.verdict, foreign.cause]).toEqual(['invalid', 'untrusted']);
  });

  it("checks a wallet's presentation under its pinned leaf", async () => {
    const [token, options] = sampleOf('sdjwt-presentation-heidi-with-kb.sdjwt');
    const [leaf] = JSON.parse(Buffer.from(token.split('.')[0]!, 'base64url').toString()).x5c;
    const policy = anchoredAt(`-----BEGIN CERTIFICATE-----\n${leaf}\n-----END CERTIFICATE-----`);
    const report = await verify(token, { ...options, policy });
    expect(
      ['signature', 'key', 'disclosures', 'holder', 'audience', 'nonce'].map((id) => statusOf(report, id)),
    ).toEqual(Array(6).fill('pass'));
    expect(warningsOf(report)).toContain('ISSUER_UNPROVEN');
    for (const altered of alterationsOf(token))
      expect((await verify(altered, { ...options, policy })).verdict).toBe('invalid');
  });

  it.each(['sdjwt-presentation-heidi-with-kb.sdjwt', 'mdoc-pid-paradym-openid4vp-1.0.b64u'])(
    'calls %s damaged, wherever it is cut off',
    async (file) => {
      const [token, options] = sampleOf(file);
      const causes = new Set<string | undefined>();
      for (let end = token.length - 1; end > 0; end -= 13) {
        // Cut at a tilde, it is a whole SD-JWT that discloses less.
        if (!token.slice(end - 1, end + 1).includes('~'))
          causes.add((await verify(token.slice(0, end), options)).cause);
      }
      expect([...causes]).toEqual(['damaged']);
    },
  );

  it.each([
    ['statuslist-bundesdruckerei-x5c.jwt', 'pass', 128],
    ['statuslist-reference-issuer-der-signature.cwt', 'fail', 10_000],
  ])('reads %s, whose signature is a %s', async (file, signature, entries) => {
    const [token, options] = sampleOf(file);
    const report = await verify(token, options);
    expect(statusOf(report, 'signature')).toBe(signature);
    expect(report.checks[0]).toMatchObject({ id: 'format', code: 'FORMAT_UNSUPPORTED' });
    const { bits, bytes } = (await readTokenList(token)).statuses!;
    expect([(bytes.length * 8) / bits, bytes.some((byte) => byte !== 0)]).toEqual([entries, false]);
  });
});
