import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { PUBLIC_NETWORKS } from '@app/workspace/networks/public-networks';
import { FINDING_ADVICE } from '@shared/findings';
import { BUILT_IN_POLICIES } from '@shared/policy';
import { readTokens } from '@trust/intake/read-tokens';
import { addressOf } from '@trust/keys/address';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { decodeBitstring, readBit } from '@trust/status/bitstring';
import { createVerifier, type VerifyOptions } from '@trust/verifier';
import { MemoryRegistry } from '../support/memory-registry';
import { samplesAreAbsent, samplesFolder } from '../support/samples';
import { generateKey, partsOf } from '../support/signers';
import { outcome, statusOf, warningsOf } from '../support/trust-chain';

const index: any[] = samplesAreAbsent ? [] : JSON.parse(readFileSync(`${samplesFolder}index.json`, 'utf8'));
const samples = index.filter(({ signature }) => signature !== null);
const tokenOf = (file: string) => readTokens(readFileSync(samplesFolder + file))[0]!.token;
const policy = BUILT_IN_POLICIES[1];

function verify(file: string, options: Partial<VerifyOptions> = {}, registry = new MemoryRegistry()) {
  return createVerifier(registry).verify(tokenOf(file), { now: registry.now, includeContent: true, ...options });
}

function registerSigner(registry: MemoryRegistry, file: string) {
  const { kid } = partsOf(tokenOf(file)).header;
  const jwk = index.find((sample) => sample.file === file).recoveredPublicJwk;
  registry.keys.set(kid.split('#')[0], [{ id: kid, jwk, relationships: ['assertionMethod', 'authentication'] }]);
  return registry;
}

describe.skipIf(samplesAreAbsent)('public samples', () => {
  it.each(samples)('$file: the signature is $signature', async ({ file, signature, types, issuer }) => {
    const report = await verify(file);
    expect(statusOf(report, 'signature')).toBe(
      { ok: 'pass', bad: 'fail', none: 'fail', 'needs-registry': 'unknown' }[signature as string],
    );
    expect(report.types).toEqual(types);
    expect(signature === 'none' ? report.credentials[0]?.issuer : report.issuer).toBe(issuer ?? undefined);
    expect([report.content?.payload, FINDING_ADVICE[report.code!]]).toEqual([expect.any(Object), expect.any(String)]);
    expect(JSON.stringify(report.checks)).not.toMatch(/CHECK_FAILED_TO_RUN|undefined|\[object/);
  });

  it.each(samples.filter((sample) => sample.recoveredPublicJwk))(
    '$file with its key in a registry',
    async ({ file, signature }) => {
      const report = await verify(file, {}, registerSigner(new MemoryRegistry(), file));
      expect(statusOf(report, 'signature')).toBe(signature === 'bad' ? 'fail' : 'pass');
    },
  );

  it.each(index.filter(({ signature }) => signature === null))(
    '$file is no forged credential, and never valid by itself',
    async ({ file }) => {
      for (const { token } of readTokens(readFileSync(samplesFolder + file))) {
        const report = await createVerifier(new MemoryRegistry()).verify(token, { now: new Date() });
        expect([report.verdict === 'valid', report.code]).toEqual([
          false,
          expect.not.stringMatching(/SIGNATURE_INVALID|CHECK_FAILED/),
        ]);
      }
    },
  );

  it('walks the real chain of the pilot network, for the ten days that it held', async () => {
    const [rootFile, taoFile] = [
      'ebsi-authorisation-for-trust-chain-root-tao.jwt',
      'ebsi-accreditation-to-accredit-tao.jwt',
    ];
    const registry = registerSigner(registerSigner(new MemoryRegistry(), rootFile), taoFile);
    Object.assign(
      registry.network,
      PUBLIC_NETWORKS.find(({ name }) => name === 'pilot'),
    );
    registry.schemas.set(SCHEMA_IDS.attestation2022, registry.schemas.get(SCHEMA_IDS.attestation)!);
    const { iss: office, sub: root, vc } = partsOf(tokenOf(rootFile)).payload;
    const { jwk } = generateKey('ES256K');
    registry.keys.get(office)!.push({ id: `${office}#ledger`, jwk, relationships: ['capabilityInvocation'] });
    registry.admins.set(addressOf(jwk), ['TIR:insertIssuer']);
    registry.file(registry.reserve(root, 'RootTAO', root, vc.credentialSubject.reservedAttributeId), tokenOf(rootFile));

    const then = await verify(taoFile, { at: new Date('2024-12-01') }, registry);
    expect([outcome(then), then.warnings, then.chain.map(({ did }) => did)]).toEqual(['valid', [], [root]]);
    expect(outcome(await verify(taoFile, { at: new Date('2024-12-09') }, registry))).toBe('invalid: dates EXPIRED');
  });

  it.each<[string, string, string[]]>([
    ['ebsi-vc-attestation-es256k.jwt', 'OTHER_NETWORK', ['TWO_EXPIRY_DATES']],
    ['w3c-vc-didethr-es256k-r.jwt', 'ALGORITHM_UNSUPPORTED', ['CLAIM_GAP', 'KID_INCOMPLETE']],
  ])('%s is undetermined: %s', async (file, code, warnings) => {
    const report = await verify(file);
    expect([report.verdict, report.code, warningsOf(report)]).toEqual(['undetermined', code, warnings]);
  });

  it.each([
    'w3c-vc-didjwk-es256k-null-expiry.jwt',
    'w3c-vc-didkey-relative-kid-empty-issuer.jwt',
    'sdjwt-vc-didkey-eddsa-nested-no-kb.sdjwt',
    'sdjwt-vc-didkey-eddsa-with-kb.sdjwt',
    'sdjwt-vc-didkey-p256-no-cnf.sdjwt',
    'ld-vc-jsonwebsignature2020-didkey.json',
  ])('%s is well signed, and trusted only by a policy that says so', async (file) => {
    const report = await verify(file);
    expect([outcome(report), report.summary]).toEqual([
      'invalid: accreditation ACCREDITATION_MISSING',
      expect.stringContaining('Its signature is good.'),
    ]);
    expect(outcome(await verify(file, { policy }))).toBe('valid');
  });

  it('names the other network first, even when the registry is silent too', async () => {
    const registry = Object.assign(new MemoryRegistry(), { down: /./ });
    expect((await verify('ebsi-vc-attestation-es256k.jwt', {}, registry)).code).toBe('OTHER_NETWORK');
  });

  it('explains the rest', async () => {
    const checksOf = async (file: string, options = {}) => (await verify(file, { policy, ...options })).checks;
    const check = (fields: object) => expect.objectContaining(fields);
    expect(await checksOf('ebsi-authorisation-to-onboard-double-encoded-signature.jwt')).toContainEqual(
      check({
        code: 'SIGNATURE_MALFORMED',
        facts: { algorithm: 'ES256K', found: 86, expected: 64 },
        message: expect.stringContaining('twice'),
      }),
    );
    expect(await checksOf('w3c-vp-didkey-eddsa-holder-object.jwt')).toContainEqual(check({ code: 'HOLDER_MISMATCH' }));
    expect(await checksOf('sdjwt-kb-without-cnf-or-issuer.sdjwt')).toContainEqual(
      check({ code: 'HOLDER_UNPROVEN', field: 'cnf' }),
    );
    expect(await checksOf('ld-vp-ed25519signature2018-didkey.json', { nonce: '124' })).toContainEqual(
      check({ code: 'NONCE_MISMATCH' }),
    );
    expect(warningsOf(await verify('ebsi-vc-diploma-legacy-v2-holder-es256k.jwt'))).toEqual(
      expect.arrayContaining(['LEGACY_DID', 'EMBEDDED_PROOF_IGNORED']),
    );
    expect((await verify('w3c-vc-didweb-domain-linkage-eddsa.jwt')).neededHosts).toEqual(['tbd.website']);
    for (const file of [
      'ld-vp-unsigned-with-ed25519signature2020-vc.json',
      'ld-vp-ed25519signature2018-didkey.json',
      'w3c-vp-didkey-eddsa-holder-object.jwt',
    ]) {
      expect(statusOf((await verify(file)).credentials[0]!, 'signature')).toBe('pass');
    }
    const bits = decodeBitstring(
      partsOf(tokenOf('statuslist2021-didjwk-eddsa-bit-4044-set.jwt')).payload.vc.credentialSubject.encodedList,
    );
    expect([4043, 4044, 4045].map((at) => readBit(bits, at))).toEqual([false, true, false]);
  });
});
