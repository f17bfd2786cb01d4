import 'reflect-metadata';
import { createHash, generateKeyPairSync } from 'node:crypto';
import { ExtendedKeyUsageExtension } from '@peculiar/x509';
import fc from 'fast-check';
import { AEAD_AES_128_GCM, CipherSuite, KDF_HKDF_SHA256, KEM_DHKEM_P256_HKDF_SHA256 } from 'hpke';
import { calculateJwkThumbprint, CompactEncrypt } from 'jose';
import { describe, expect, it } from 'vitest';
import { DEFAULT_POLICY } from '@shared/policy';
import { encodeCbor, Tagged } from '@trust/formats/cbor';
import { transcriptsOf } from '@trust/formats/mdoc/transcripts';
import { readTokens } from '@trust/intake/read-tokens';
import { createVerifier, type VerifyOptions } from '@trust/verifier';
import { certify } from '../support/certificates';
import {
  cborDigest,
  cborText,
  deviceResponse,
  embedded,
  mdoc,
  mdocDocument,
  PID,
  redirectHandover,
  REQUEST,
  sdJwtUnder,
  type MdocOptions,
} from '../support/mdoc';
import { MemoryRegistry } from '../support/memory-registry';
import { generateKey } from '../support/signers';
import { outcome, statusOf, warningsOf } from '../support/trust-chain';

const registry = new MemoryRegistry();
const { now } = registry;
const root = await certify('C=FI, CN=Root', { authority: true });
const chain = [await certify('C=FI, CN=Signer', { by: root })];
const policy = { ...DEFAULT_POLICY, trustAnchors: [root.pem] };
const verifier = createVerifier(registry, { policy });
const verify = (token: string, options: Partial<VerifyOptions> = REQUEST) =>
  verifier.verify(token, { now, ...options });
const judge = async (choices: MdocOptions, options?: Partial<VerifyOptions>) =>
  outcome(await verify(await mdoc(chain, choices), options));
const token = await mdoc(chain);
const WRONG_PROOF = 'invalid: holder HOLDER_PROOF_INVALID';

describe("the issuer's part", () => {
  it('is valid under an anchor, undetermined without one, and invalid under another', async () => {
    const report = await verify(token, { ...REQUEST, includeContent: true });
    expect(report).toMatchObject({ verdict: 'valid', format: 'mso_mdoc', issuer: 'C=FI, CN=Signer', types: [PID] });
    expect(report.content?.payload.nameSpaces).toEqual({ [PID]: { family_name: 'Åberg', age: 41 } });
    const unvouched = await verify(token, { ...REQUEST, policy: DEFAULT_POLICY });
    expect(unvouched).toMatchObject({ verdict: 'undetermined', code: 'CERTIFICATE_UNTRUSTED', evidence: [] });
    expect(unvouched.facts).toEqual({ certificate: 'CN=Signer' });
    const namesake = await certify('C=FI, CN=Root', { authority: true });
    const other = await verify(token, { ...REQUEST, policy: { ...policy, trustAnchors: [namesake.pem] } });
    expect([other.verdict, other.code, statusOf(other, 'signature')]).toEqual([
      'invalid',
      'CERTIFICATE_UNTRUSTED',
      'pass',
    ]);
  });

  it('counts what was withheld', async () => {
    const document = await mdocDocument(chain);
    document.issuerSigned.nameSpaces[PID]!.pop();
    expect(await verify(deviceResponse(document))).toMatchObject({
      verdict: 'valid',
      disclosures: { disclosed: [`${PID}.family_name`], withheld: [{ path: PID, count: 1 }] },
    });
  });

  const element = embedded({ digestID: 1, random: new Uint8Array(16), elementIdentifier: 'age', elementValue: 18 });
  it.each<[string, (spaces: Record<string, unknown[]>) => unknown]>([
    ['replaced', (spaces) => (spaces[PID]![1] = element)],
    ['repeated', (spaces) => spaces[PID]!.push(spaces[PID]![0])],
    ['moved to another namespace', (spaces) => (spaces.other = [spaces[PID]!.pop()])],
  ])('refuses an element that was %s', async (_what, edit) => {
    const document = await mdocDocument(chain);
    edit(document.issuerSigned.nameSpaces);
    expect(outcome(await verify(deviceResponse(document)))).toBe('invalid: disclosures DISCLOSURE_INVALID');
  });

  const dated = (name: string, day: string) => (mso: any) =>
    (mso.validityInfo[name] = new Tagged(0, `${day}T00:00:00Z`));
  it.each<[string, MdocOptions['editMso'], string]>([
    ['has expired', dated('validUntil', '2029-01-01'), 'invalid: dates EXPIRED'],
    ['is not yet valid', dated('validFrom', '2031-01-01'), 'invalid: dates NOT_YET_VALID'],
    ['has no end', (mso) => delete mso.validityInfo.validUntil, 'invalid: claims CLAIM_MISSING'],
    ['was signed before its certificate', dated('signed', '2019-01-01'), 'invalid: key CERTIFICATE_INVALID'],
    [
      'was signed as another type',
      (mso) => (mso.docType = 'other'),
      'invalid: claims CLAIM_UNSIGNED, holder HOLDER_PROOF_INVALID',
    ],
    [
      'has an unknown digest',
      (mso) => (mso.digestAlgorithm = 'MD5'),
      'undetermined: disclosures ALGORITHM_UNSUPPORTED?',
    ],
    ['has an unknown version', (mso) => (mso.version = '2.0'), 'undetermined: format FORMAT_UNSUPPORTED?'],
    [
      'has an unknown kind of status',
      (mso) => (mso.status = { other: {} }),
      'undetermined: status STATUS_UNSUPPORTED?',
    ],
  ])('does not pass one that %s', async (_what, editMso, expected) => {
    expect(await judge({ editMso })).toBe(expected);
  });

  it("asks more of a driving licence's signer", async () => {
    const extensions = [new ExtendedKeyUsageExtension(['1.0.18013.5.1.2'], true)];
    const licence = async (subject: string | undefined, issuing_country: string) => {
      const signer = subject ? [await certify(subject, { by: root, extensions })] : chain;
      const choices = { docType: 'org.iso.18013.5.1.mDL', namespace: 'org.iso.18013.5.1', claims: { issuing_country } };
      return outcome(await verify(await mdoc(signer, choices)));
    };
    expect(await licence('C=FI, CN=Licences', 'FI')).toBe('valid');
    expect([
      await licence(undefined, 'FI'),
      await licence('C=SE, CN=Licences', 'SE'),
      await licence('C=FI, CN=Licences', 'SE'),
    ]).toEqual(Array(3).fill('invalid: key CERTIFICATE_INVALID'));
  });
});

describe("the holder's proof", () => {
  it("makes the transcript of OpenID4VP's own example", () => {
    const [transcript] = transcriptsOf({
      now,
      audience: 'x509_san_dns:example.com',
      nonce: 'exc7gBkxjx1rdc9udRrveKvSsJIq80avlXeLHhGwqtA',
      responseUri: 'https://example.com/response',
      keyThumbprint: Buffer.from('4283ec927ae0f208daaa2d026a814f2b22dca52cf85ffa8f3f8626c6bd669047', 'hex').toString(
        'base64url',
      ),
    });
    expect(Buffer.from(transcript!.bytes).toString('hex')).toBe(
      '83f6f682714f70656e494434565048616e646f7665725820048bc053c00442af9b8eed494cefdd9d95240d254b046b11b68013722aad38ac',
    );
  });

  it.each(['audience', 'nonce', 'responseUri'])(
    'fails with another %s, and is undetermined without it',
    async (name) => {
      expect(outcome(await verify(token, { ...REQUEST, [name]: 'https://other.example' }))).toBe(WRONG_PROOF);
      expect(outcome(await verify(token, { ...REQUEST, [name]: undefined }))).toBe(
        'undetermined: holder REQUEST_UNKNOWN?',
      );
    },
  );

  it('follows the origin over the Digital Credentials API', async () => {
    const [origin, nonce] = ['https://shop.example', 'n-2'];
    const handover = ['OpenID4VPDCAPIHandover', cborDigest([origin, nonce, null])];
    expect(await judge({ handover }, { origin, nonce })).toBe('valid');
    expect(await judge({ handover }, { audience: `origin:${origin}`, nonce })).toBe('valid');
    expect(await judge({ handover }, { origin: 'https://other.example', nonce })).toBe(WRONG_PROOF);
    expect(await judge({ handover }, { origin, audience: 'origin:https://other.example', nonce })).toBe(
      'invalid: audience AUDIENCE_MISMATCH',
    );
  });

  it('refuses a copy that another device presents, or that comes without its proof', async () => {
    expect(await judge({ thief: generateKey() })).toBe(WRONG_PROOF);
    const { issuerSigned, docType } = await mdocDocument(chain);
    for (const bare of [cborText(issuerSigned), deviceResponse({ docType, issuerSigned })]) {
      expect(outcome(await verify(bare))).toBe('invalid: holder HOLDER_UNPROVEN');
      const asIssued = await verify(bare, {});
      expect([asIssued.verdict, warningsOf(asIssued)]).toEqual([
        'valid',
        expect.arrayContaining(['POSSESSION_UNPROVEN']),
      ]);
    }
  });

  it("takes the holder's own elements only where the issuer allows them, and never as claims", async () => {
    const own = { [PID]: { age: 18 } };
    expect(await judge({ own })).toBe('invalid: holder CLAIM_UNSIGNED');
    const editMso = (mso: any) => (mso.deviceKeyInfo.keyAuthorizations = { nameSpaces: [PID] });
    const report = await verify(await mdoc(chain, { own, editMso }), { ...REQUEST, includeContent: true });
    expect(report).toMatchObject({ verdict: 'valid', content: { payload: { nameSpaces: { [PID]: { age: 41 } } } } });
    expect(warningsOf(report)).toContain('SELF_ASSERTED');
  });

  it('judges a response with several documents by its worst', async () => {
    const [good, stolen] = [await mdocDocument(chain), await mdocDocument(chain, { thief: generateKey() })];
    expect((await verify(deviceResponse(good, good))).verdict).toBe('valid');
    const mixed = await verify(deviceResponse(good, stolen));
    expect([mixed.verdict, ...mixed.credentials.map(outcome)]).toEqual(['invalid', 'valid', WRONG_PROOF]);
    expect((await verify(deviceResponse())).verdict).toBe('undetermined');
  });
});

describe('an encrypted response', async () => {
  const newKeys = () => generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const { publicKey, privateKey } = newKeys();
  const jwk = publicKey.export({ format: 'jwk' });
  const thumbprint = await calculateJwkThumbprint(jwk);
  const bound = await mdoc(chain, { handover: redirectHandover(Buffer.from(thumbprint, 'base64url')) });
  const withKey = { ...REQUEST, decryptKeys: [newKeys().privateKey, privateKey] };
  const encrypt = (vp_token: unknown, { enc = 'A128GCM', apu = '' } = {}) =>
    new CompactEncrypt(Buffer.from(JSON.stringify({ vp_token, state: 's' })))
      .setProtectedHeader({ alg: 'ECDH-ES', enc })
      .setKeyManagementParameters(apu ? { apu: Buffer.from(apu) } : {})
      .encrypt(publicKey);

  it.each(['A128GCM', 'A256GCM'])('opens with %s, given the key among others', async (enc) => {
    const report = await verify(await encrypt({ pid: [bound] }, { enc }), withKey);
    expect([outcome(report), report.format]).toEqual(['valid', 'mso_mdoc']);
  });

  it('is undetermined without the key, with another, or when changed', async () => {
    const response = await encrypt({ pid: [bound] });
    const changed = response.replace(/.(?=.{40}$)/, (letter) => (letter === 'A' ? 'B' : 'A'));
    expect(outcome(await verify(response))).toBe('undetermined: format DECRYPTION_KEY_MISSING?');
    expect(outcome(await verify(response, { ...REQUEST, decryptKeys: [newKeys().privateKey] }))).toBe(
      'undetermined: format DECRYPTION_FAILED?',
    );
    expect(outcome(await verify(changed, withKey))).toBe('undetermined: format DECRYPTION_FAILED?');
  });

  it('takes the key or its thumbprint for an mdoc that is already decrypted', async () => {
    expect(outcome(await verify(bound, { ...REQUEST, keyThumbprint: thumbprint }))).toBe('valid');
    expect(outcome(await verify(bound, withKey))).toBe('valid');
    expect(await verify(bound)).toMatchObject({
      code: 'HOLDER_PROOF_INVALID',
      summary: expect.stringContaining('give that key, or its thumbprint'),
    });
  });

  it('judges each token inside, so that a good one carries no bad one', async () => {
    const sdJwt = await sdJwtUnder(chain, { given_name: 'Åsa' }, now);
    const both = await verify(await encrypt({ pid: [bound], diploma: [sdJwt] }), withKey);
    expect([both.verdict, both.credentials.map(({ format }) => format)]).toEqual(['valid', ['mso_mdoc', 'sd_jwt_vc']]);
    const stolen = await mdoc(chain, { thief: generateKey() });
    expect((await verify(await encrypt({ pid: [bound, stolen] }), withKey)).verdict).toBe('invalid');
    expect((await verify(await encrypt({}), withKey)).verdict).not.toBe('valid');
  });

  it("takes an older wallet's nonce from the envelope (ISO 18013-7, Annex B)", async () => {
    const handover = [cborDigest([REQUEST.audience, 'w-1']), cborDigest([REQUEST.responseUri, 'w-1']), REQUEST.nonce];
    const older = await mdoc(chain, { handover });
    expect(outcome(await verify(await encrypt(older, { apu: 'w-1' }), withKey))).toBe('valid');
    expect(outcome(await verify(await encrypt(older, { apu: 'w-2' }), withKey))).toBe(WRONG_PROOF);
  });

  it('opens one that is sealed with HPKE (ISO 18013-7, Annex C)', async () => {
    const request = {
      origin: 'https://shop.example',
      encryptionInfo: cborText(['dcapi', { nonce: new Uint8Array(16) }]),
    };
    const handover = [
      'dcapi',
      createHash('sha256')
        .update(encodeCbor([request.encryptionInfo, request.origin]))
        .digest(),
    ];
    const suite = new CipherSuite(KEM_DHKEM_P256_HKDF_SHA256, KDF_HKDF_SHA256, AEAD_AES_128_GCM);
    const point = Buffer.concat([Uint8Array.of(4), ...[jwk.x!, jwk.y!].map((part) => Buffer.from(part, 'base64url'))]);
    const plain = Buffer.from(await mdoc(chain, { handover }), 'base64url');
    const sealed = await suite.Seal(await suite.DeserializePublicKey(point), plain, {
      info: encodeCbor([null, null, handover]),
    });
    const response = cborText(['dcapi', { enc: sealed.encapsulatedSecret, cipherText: sealed.ciphertext }]);
    const decryptKeys = [privateKey];
    expect(outcome(await verify(response, { ...request, decryptKeys }))).toBe('valid');
    expect(outcome(await verify(response, { decryptKeys }))).toBe('undetermined: format REQUEST_UNKNOWN?');
    expect(outcome(await verify(response, { ...request, origin: 'https://other.example', decryptKeys }))).toBe(
      'undetermined: format DECRYPTION_FAILED?',
    );
  });
});

describe('any mdoc', () => {
  it('is told from the next in a file, wrapped at any width or not at all', async () => {
    const bytes = Buffer.from(token, 'base64url');
    const forms = fc.constantFrom(token, bytes.toString('hex'), bytes.toString('base64'));
    // A last "=" may be taken for a mail's soft break, which changes no byte.
    const tokensIn = (text: string) => readTokens(text).map((found) => found.token.replace(/=+$/, ''));
    fc.assert(
      fc.property(forms, fc.integer({ min: 60, max: 998 }), (text, width) => {
        const wrapped = text.match(new RegExp(`.{1,${width}}`, 'g'))!.join('\n');
        const [alone] = tokensIn(text);
        expect(tokensIn([wrapped, wrapped, text, text].join('\n'))).toEqual(Array(4).fill(alone));
      }),
    );
    const issued = cborText((await mdocDocument(chain)).issuerSigned);
    const [headless, cutOff] = [token.slice(100), token.slice(0, 300)];
    expect(tokensIn([issued, issued, headless, token, cutOff, token].join('\n'))).toEqual([
      issued,
      issued,
      headless,
      token,
      cutOff,
      token,
    ]);
  });

  it('is valid with whatever its issuer signed', async () => {
    const claims = fc.dictionary(fc.string({ unit: 'grapheme' }), fc.jsonValue({ maxDepth: 2 }), { maxKeys: 5 });
    await fc.assert(fc.asyncProperty(claims, async (claims) => void expect(await judge({ claims })).toBe('valid')));
  });

  it('gets a report, and is never valid with other claims, however it is damaged', async () => {
    const bytes = Buffer.from(token, 'base64url');
    const damage = fc.tuple(fc.nat(bytes.length - 1), fc.nat(3), fc.uint8Array({ maxLength: 3 }));
    const signed = (await verify(token, { ...REQUEST, includeContent: true })).content!.payload;
    await fc.assert(
      fc.asyncProperty(damage, async ([at, cut, added]) => {
        const damaged = Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]);
        const report = await verify(damaged.toString('base64url'), { ...REQUEST, includeContent: true });
        expect(report.code).not.toBe('CHECK_FAILED_TO_RUN');
        if (report.verdict === 'valid') expect(signed).toMatchObject(report.content!.payload);
      }),
      { numRuns: 10 * fc.readConfigureGlobal().numRuns! },
    );
  });
});
