import { mkdirSync, readdirSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { createPresentation, createVerifier } from '@library/verify';
import { GENERATIONS } from '@shared/network';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { AUDIENCE, diplomaIssuer } from '../support/presentations';
import { refusal } from '../support/refusal';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';

async function opened(options: Parameters<typeof createVerifier>[0]) {
  const verifier = await createVerifier(options);
  onTestFinished(() => verifier.close());
  return verifier;
}

describe.each(['current', 'core'] as const)('on the %s generation', (generation) => {
  let sandbox: TestSandbox;
  let chain: Awaited<ReturnType<typeof diplomaIssuer>>;
  let network: string;

  beforeAll(async () => {
    sandbox = await startSandbox(new Workspace(), { versions: GENERATIONS[generation] });
    chain = await diplomaIssuer(sandbox, { revoked: [1] });
    network = sandbox.baseUrl;
  });

  it("gives the command's verdicts, from the network and from a snapshot, under the caller's pins", async () => {
    const [good, revoked] = [await chain.presentation(0), await chain.presentation(1)];
    await sandbox.workspace.ok('snapshot', 'export', 'registry.snapshot');
    for (const source of [{ network }, { snapshot: sandbox.workspace.path('registry.snapshot') }]) {
      const verifier = await opened({ ...source, pinnedRoots: [chain.root.did] });
      expect(await verifier.verify(`${good}\n`, { audience: AUDIENCE })).toMatchObject({ verdict: 'valid' });
      expect(await verifier.verify(good, { audience: 'https://other.example' })).toMatchObject({ verdict: 'invalid' });
      expect(await verifier.verify(revoked)).toMatchObject({ verdict: 'invalid', code: 'CREDENTIAL_REVOKED' });
      const elsewhere = await opened({ ...source, pinnedRoots: [chain.tao.did] });
      expect(await elsewhere.verify(good)).toMatchObject({ verdict: 'invalid', code: 'ROOT_UNTRUSTED' });
    }
  });

  it("signs with the caller's signer, and hands out only what verifies", async () => {
    const verifier = await opened({ network, reuseSeconds: 0 });
    const [issuer, holder] = [await sandbox.accredit(chain.tao), await sandbox.register()];
    const draft = {
      types: ['Diploma'],
      subject: { id: holder.did },
      schema: SCHEMA_IDS.diploma,
      accreditation: issuer.attributeId,
    };
    const credentials = [await verifier.createCredential(issuer.organisation, draft)];
    const presentation = await createPresentation(holder, { credentials, audience: AUDIENCE, nonce: 'once' });
    expect(await verifier.verify(presentation, { audience: AUDIENCE, nonce: 'once' })).toMatchObject({
      verdict: 'valid',
    });

    await expect(
      verifier.createCredential(issuer.organisation, { ...draft, types: ['Diploma', 'Passport'] }),
    ).rejects.toMatchObject(refusal('INVALID_INPUT', 'Passport'));
    await sandbox.revoke(issuer);
    expect(await verifier.verify(presentation)).toMatchObject({ verdict: 'invalid', code: 'ACCREDITATION_REVOKED' });
  });

  it('is undetermined while the node fails', async () => {
    const [verifier, token] = [await opened({ network }), await chain.presentation(0)];
    await sandbox.faults({ requests: [{ answer: 'ledger-failure' }] });
    onTestFinished(() => sandbox.faults().then());
    expect(await verifier.verify(token)).toMatchObject({ verdict: 'undetermined' });
  });
});

describe('a caller', () => {
  const folder = new Workspace().path('temporary');
  beforeAll(() => {
    mkdirSync(folder);
    vi.stubEnv('TMPDIR', folder);
  });
  afterAll(() => void vi.unstubAllEnvs());

  it.each([
    [{}, refusal('INVALID_INPUT', /network .* snapshot/)],
    [{ network: 'preprod', pinnedRoot: 'did:ebsi:z1' }, refusal('INVALID_INPUT', 'pinnedRoot')],
    [{ network: 'preprod', pinnedRoots: [] }, refusal('INVALID_INPUT', 'pinnedRoots')],
    [{ network: 'preprod', policy: 'lax' }, refusal('POLICY_NOT_FOUND')],
    [{ network: 'sandbox' }, refusal('NETWORK_UNKNOWN', 'no sandbox')],
    [{ snapshot: 'missing.snapshot' }, refusal('FILE_UNREADABLE', 'missing.snapshot')],
  ])('is refused %j, and nothing is left behind', async (options, refused) => {
    await expect(createVerifier(options as never)).rejects.toMatchObject(refused);
    expect(readdirSync(folder)).toEqual([]);
  });

  it('can leave no check out by a slip, and gets no verdict after closing', async () => {
    const verifier = await createVerifier({ network: 'preprod' });
    const token = `${Buffer.from('{"alg":"ES256"}').toString('base64url')}.e30.AAAA`;
    await expect(verifier.verify(token, { aud: AUDIENCE } as never)).rejects.toMatchObject(
      refusal('INVALID_INPUT', '"aud"'),
    );
    await expect(verifier.verify(`${token}\n${token}`)).rejects.toMatchObject(refusal('INVALID_INPUT', 'several'));
    for (const nothing of ['', undefined, {}])
      expect((await verifier.verify(nothing as never)).verdict).not.toBe('valid');
    await verifier.close();
    await expect(verifier.verify(token)).rejects.toMatchObject(refusal('INVALID_INPUT', 'closed'));
    expect(readdirSync(folder)).toEqual([]);
  });
});
