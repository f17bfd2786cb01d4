import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readWalletRequest } from '@app/verify/wallet-request';
import { readDecryptionKeys } from '@keys/import/decryption-keys';
import { BUILT_IN_POLICIES, DEFAULT_POLICY } from '@shared/policy';
import { decodeCbor, Tagged } from '@trust/formats/cbor';
import { readList } from '@trust/trusted-lists/read-list';
import { createVerifier, type VerifyOptions } from '@trust/verifier';
import { MemoryRegistry } from '../support/memory-registry';
import { samplesAreAbsent, samplesFolder } from '../support/samples';
import { outcome, statusOf } from '../support/trust-chain';

const read = (file: string) => readFileSync(`${samplesFolder}eudi/${file}`, 'utf8').trim();
const entryOf = (file: string) => JSON.parse(read('index.json')).find((entry: any) => entry.file === file);
const verifier = createVerifier(new MemoryRegistry());

/** The request and the anchor that the index gives for a sample. Without an anchor, its own signer is pinned. */
async function optionsOf(file: string): Promise<VerifyOptions> {
  const { at, anchor, audience, nonce, responseUri, origin, jwkThumbprint, readerKeyD, sessionTranscript } =
    entryOf(file);
  const now = new Date(at);
  const { content } = await verifier.verify(read(file), { now, includeContent: true });
  const own = `-----BEGIN CERTIFICATE-----${(content!.header!.x5c as string[])[0]}-----END CERTIFICATE-----`;
  const stated = readerKeyD
    ? { sessionTranscript }
    : { responseUri, origin, keyThumbprint: jwkThumbprint ?? undefined };
  return {
    ...{ now, audience, nonce, ...readWalletRequest(stated) },
    decryptKeys: readerKeyD && readDecryptionKeys(readerKeyD, 'The key'),
    policy: { ...DEFAULT_POLICY, trustAnchors: [anchor ? read(anchor) : own] },
  };
}

const UNSIGNED_KID = 4;

/** The byte strings that a signature, a digest or a MAC covers, and those proofs themselves. */
function signedParts(value: unknown): Uint8Array[] {
  if (value instanceof Uint8Array) return [value];
  if (value instanceof Tagged) return signedParts(value.value);
  if (value instanceof Map)
    return [...value].flatMap(([label, item]) => (label === UNSIGNED_KID ? [] : signedParts(item)));
  return Array.isArray(value) ? value.flatMap(signedParts) : [];
}

// The reference issuer's revocation list and status list are not at hand.
const LISTS_LACKING = 'undetermined: key HOST_NOT_ALLOWED?, status HOST_NOT_ALLOWED?, policy CERTIFICATE_UNTRUSTED?';
const TOKENS = [
  ['sdjwt-pid-reference-issuer.sdjwt', LISTS_LACKING],
  ['sdjwt-presentation-heidi-with-kb.sdjwt', 'valid'],
  ['mdoc-pid-reference-issuer-issuersigned.b64u', LISTS_LACKING],
  ['mdoc-pid-paradym-openid4vp-1.0.b64u', 'valid'],
  ['mdoc-mdl-waltid-dc-api.b64u', 'valid'],
  ['mdoc-mdl-iso-18013-5-annex-d.hex', 'valid'],
];

describe.skipIf(samplesAreAbsent)('samples from EU wallets', () => {
  it.each(TOKENS)('%s gets its stated result', async (file, expected) => {
    const options = await optionsOf(file);
    const report = await verifier.verify(read(file), options);
    expect([outcome(report), statusOf(report, 'signature')]).toEqual([expected, 'pass']);
    expect(statusOf(report, 'holder')).toBe(expected === 'valid' ? 'pass' : 'skipped');
    expect((await verifier.verify(read(file), { ...options, policy: DEFAULT_POLICY })).code).toBe(
      'CERTIFICATE_UNTRUSTED',
    );
  });

  it.each(TOKENS.filter(([file]) => file!.startsWith('mdoc')))(
    '%s never passes with one signed byte changed',
    async (file, unchanged) => {
      const options = await optionsOf(file);
      const bytes = Buffer.from(read(file), file.endsWith('.hex') ? 'hex' : 'base64url');
      const places = signedParts(decodeCbor(bytes))
        .filter(({ length }) => length > 2)
        .map((part) => [bytes.indexOf(part), part.length] as const);
      await fc.assert(
        fc.asyncProperty(
          fc.constantFrom(...places),
          fc.nat(),
          fc.integer({ min: 1, max: 255 }),
          async ([start, length], at, flip) => {
            const changed = Buffer.from(bytes);
            changed[start + (at % length)]! ^= flip;
            const report = await verifier.verify(changed.toString('base64url'), options);
            expect([unchanged, 'valid']).not.toContain(outcome(report));
            expect(report.code).not.toBe('CHECK_FAILED_TO_RUN');
          },
        ),
      );
    },
  );

  it.each(TOKENS.filter(([file]) => file!.startsWith('sdjwt')))(
    '%s never passes with one character changed',
    async (file, unchanged) => {
      const [options, token] = [await optionsOf(file), read(file)];
      await fc.assert(
        fc.asyncProperty(fc.nat(token.length - 2), async (at) => {
          // The last character of a part has bits that encode nothing.
          fc.pre(!/[.~]/.test(token.slice(at, at + 2)));
          const changed = token.slice(0, at) + (token[at] === 'A' ? 'B' : 'A') + token.slice(at + 1);
          expect([unchanged, 'valid']).not.toContain(outcome(await verifier.verify(changed, options)));
        }),
      );
    },
  );

  it('opens the encrypted response with the key beside it', async () => {
    const file = 'response-encrypted-ecdh-es-a256gcm.json';
    const { at, audience, nonce } = entryOf(file);
    const options = {
      now: new Date(at),
      audience,
      nonce,
      policy: BUILT_IN_POLICIES.find(({ name }) => name === 'signature-only'),
    };
    const report = await verifier.verify(JSON.parse(read(file)).response_jwe, {
      ...options,
      decryptKeys: readDecryptionKeys(read(file), file),
    });
    expect([outcome(report), report.format]).toEqual(['valid', 'sd_jwt_vc']);
  });

  it.each([
    ['tl-finland-49.xml', 'Svcstatus/withdrawn', 'Svcstatus/withdrawm'],
    ['tl-gematik-brainpool.xml', '>10180<', '>10181<'],
    ['eu-lotl-388.xml', '>FI<', '>FJ<'],
  ])('%s is well signed, and is not with one byte changed', async (file, from, to) => {
    expect((await readList(read(file))).signature).toBe('pass');
    expect((await readList(read(file).replace(from, to))).signature).toBe('fail');
  });

  it('reads the lists of trusted entities, signed or not', async () => {
    const german = read('lote-sprind-registrars.jws');
    expect(await readList(german)).toMatchObject({
      signature: 'pass',
      header: { operator: 'SPRIND GmbH' },
      services: [],
    });
    const [header, payload, signature] = german.split('.');
    const changed = Buffer.from(Buffer.from(payload!, 'base64url').toString().replace('SPRIND', 'SPRINT')).toString(
      'base64url',
    );
    expect((await readList([header, changed, signature].join('.'))).signature).toBe('fail');
    const mock = await readList(read('lote-pid-providers-mock-unsigned.json'));
    expect(mock.signature).toBe('fail');
    expect(
      mock.services.filter(({ kind, role, history }) => kind === 'pid' && role === 'issuance' && history[0]!.isInForce),
    ).toHaveLength(17);
  });
});
