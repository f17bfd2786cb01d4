import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { ebsiReader } from '@app/mirror/clients';
import { jwsSigner } from '@app/signing/identities/signers';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { requireIdentity } from '@app/workspace/stores/identities';
import { referencesOf } from '@ebsi/references';
import { OLDER_VERSIONS } from '@shared/network';
import { accreditationDraft } from '@trust/create/accreditation';
import { createCredential } from '@trust/create/credential';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { approved } from '../../../support/jobs';
import { refusal } from '../../../support/refusal';
import { DIPLOMA, inDays, startSandbox, type TestSandbox } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';

let sandbox: TestSandbox;
let context: Context;

beforeAll(async () => {
  sandbox = await startSandbox(new Workspace(), { versions: OLDER_VERSIONS });
  context = await contextOf(sandbox.workspace);
});

/** Signed by the demo's ministry. Without an attribute to name, it is as they were before ids were reserved. */
async function accreditationFor(subject: string, reservedAttributeId?: string) {
  const ministry = await requireIdentity(context, 'ministry');
  const [issuerAttributeId] = (await ebsiReader(context).attributeIds(ministry.did)) ?? [];
  const draft = accreditationDraft(ministry.did, {
    references: referencesOf(context.network),
    role: 'TI',
    subject,
    issuerAttributeId,
    reservedAttributeId: reservedAttributeId ?? '',
    grants: [DIPLOMA],
    issuedAt: new Date(),
    expiresAt: inDays(30),
  });
  const unreserved = { status: undefined, subject: { ...draft.subject, reservedAttributeId: undefined } };
  const signer = await jwsSigner(context, ministry, { reason: 'A test' });
  return createCredential(signer, reservedAttributeId ? draft : { ...draft, ...unreserved });
}

const file = async (token: string, as = 'ministry', on = context) =>
  call(on, 'attributes.file', { as, file: await fileExchange(on).offer('a.jwt', `\uFEFF${token}\r\n`) });

it('inserts an issuer, adds an attribute to it and revises one', async () => {
  const { did } = await sandbox.register();
  const selectorOf = async (token: string) => {
    const review = await file(token);
    expect(await approved(context, review)).toMatchObject({ state: 'done', stage: 'visible' });
    return review.steps[0]?.call?.selector;
  };
  const [first, second] = [await accreditationFor(did), await accreditationFor(did)];
  expect([await selectorOf(first), await selectorOf(second)]).toEqual(['0x250f4d97', '0x4ff06382']);

  const attributeId = createHash('sha256').update(first).digest('hex');
  const revised = await accreditationFor(did, attributeId);
  writeFileSync(sandbox.workspace.path('revised.jwt'), revised);
  await sandbox.workspace.ok('file-accreditation', 'revised.jwt', '--as', 'ministry');
  expect((await ebsiReader(context).revisions(did, attributeId))?.map(({ body }) => body)).toEqual([first, revised]);
  expect((await call(context, 'verify.check', { text: revised }))[0]?.verdict).toBe('valid');
  await expect(file(revised)).rejects.toMatchObject(refusal('INVALID_INPUT', 'already'));
});

it('undoes no revocation unless it is told to', async () => {
  const { did } = await sandbox.register();
  const first = await accreditationFor(did);
  await approved(context, file(first));
  await approved(context, call(context, 'chain.revoke', { as: 'ministry', did }));
  for (const reserved of [undefined, createHash('sha256').update(first).digest('hex')]) {
    const handle = await fileExchange(context).offer('a.jwt', await accreditationFor(did, reserved));
    const filing = (reinstate: boolean) =>
      call(context, 'attributes.file', { as: 'ministry', file: handle, reinstate });
    await expect(filing(false)).rejects.toMatchObject({ code: 'REVOCATION_STANDS' });
    expect((await filing(true)).warnings).toEqual([expect.stringContaining('This undoes that')]);
  }
});

it('refuses what should not be on the ledger', async () => {
  const { did } = await sandbox.register();
  const token = await accreditationFor(did);
  await expect(file('hello')).rejects.toMatchObject(refusal('INVALID_INPUT', 'JWT'));
  const later = await contextOf(sandbox.workspace, { now: () => inDays(31) });
  await expect(file(token, 'ministry', later)).rejects.toMatchObject(refusal('INVALID_INPUT', 'has expired'));
  await expect(file(token, 'root')).rejects.toMatchObject(refusal('INVALID_INPUT', 'by root'));
  await expect(file(token.replace(/[^.]+$/, 'A'.repeat(86)))).rejects.toMatchObject(
    refusal('INVALID_INPUT', 'no signature'),
  );
  await expect(file(await accreditationFor(did, 'ab'.repeat(32)))).rejects.toMatchObject(
    refusal('INVALID_INPUT', 'ab'.repeat(32)),
  );
  await expect(file(token, 'ministry', await contextOf())).rejects.toMatchObject({ code: 'METHOD_UNSUPPORTED' });
});
