import { beforeAll, describe, expect, it } from 'vitest';
import { noteOwnWrite } from '@app/mirror/own-writes';
import { verifyChunks } from '@app/verify/batch/verify-chunks';
import { openVerifier } from '@app/verify/open-verifier';
import type { Context } from '@app/workspace/context';
import type { Report } from '@shared/report';
import { contextOf } from '../../support/context';
import { diplomaIssuer } from '../../support/presentations';
import { inDays, Organisation, startSandbox, type TestSandbox } from '../../support/sandbox';

const REUSE_MS = 30_000;

let sandbox: TestSandbox;
beforeAll(async () => void (sandbox = await startSandbox()));

type Judge = (token: string) => Promise<Report[]>;

async function oneVerifier(context: Context): Promise<Judge> {
  const verifier = await openVerifier(context, { reuseMs: REUSE_MS });
  return async (token) => [await verifier.verify(token, { now: context.now() })];
}

/** One long run, in which each call reaches every worker. */
async function oneBatch(context: Context): Promise<Judge> {
  const stream = new TransformStream();
  const writer = stream.writable.getWriter();
  const results = verifyChunks(context, stream.readable, { signal: new AbortController().signal });
  context.onClose(async () => void (await results.return(undefined)));
  return async (token) => {
    const reports: Report[] = [];
    for (let chunk = 0; chunk < 3; chunk++) void writer.write(Array(chunk ? 4 : 90).fill({ source: '', token }));
    for (let chunk = 0; chunk < 3; chunk++) {
      reports.push(...(await results.next()).value.map(({ json }: { json: string }) => JSON.parse(json)));
    }
    return reports;
  };
}

describe.each([
  ['a verifier that is kept', oneVerifier],
  ['the workers of a batch', oneBatch],
])('through the caches of %s', (_name, open) => {
  async function warmedUp(expiresAt?: Date) {
    const issuer = await diplomaIssuer(sandbox);
    let aheadMs = 0;
    const context = await contextOf(sandbox.workspace, { now: () => new Date(Date.now() + aheadMs) });
    const judge = await open(context);
    const token = await issuer.presentation(5, expiresAt && { expiresAt });
    const outcomes = async () => [...new Set((await judge(token)).map(({ verdict, code }) => code ?? verdict))];
    expect(await outcomes()).toEqual(['valid']);
    return { ...issuer, context, outcomes, wait: (ms: number) => (aheadMs += ms) };
  }

  it('a revoked TAO counts once the answers are 30 seconds old', async () => {
    const { tao, outcomes, wait } = await warmedUp();
    await sandbox.revoke(tao);
    wait(REUSE_MS);
    expect(await outcomes()).toEqual(['ACCREDITATION_REVOKED']);
  });

  it('our own revocation counts at once', async () => {
    const { issuer, context, outcomes } = await warmedUp();
    await sandbox.revoke(issuer);
    noteOwnWrite(context);
    expect(await outcomes()).toEqual(['ACCREDITATION_REVOKED']);
  });

  it('a revoked credential counts', async () => {
    const { issuer, outcomes, wait } = await warmedUp();
    await sandbox.statusList(issuer.organisation, [5]);
    wait(REUSE_MS);
    expect(await outcomes()).toEqual([expect.stringContaining('REVOKED')]);
  });

  it('an expiry counts', async () => {
    const { outcomes, wait } = await warmedUp(inDays(1 / 24));
    wait(2 * 3_600_000);
    expect(await outcomes()).toEqual([expect.stringContaining('EXPIRED')]);
  });

  it.each(['issuer', 'tao'] as const)('a changed key of the %s counts', async (level) => {
    const { outcomes, wait, [level]: changed } = await warmedUp();
    const otherKeys = new Organisation('someone else').document.keys;
    const { did, keys } = changed.organisation.document;
    await sandbox.plant({ dids: [{ did, keys: keys.map((key, index) => ({ ...key, jwk: otherKeys[index]!.jwk })) }] });
    wait(REUSE_MS);
    expect(await outcomes()).toEqual([expect.stringMatching(/SIGNATURE|ACCREDITATION/)]);
  });
});
