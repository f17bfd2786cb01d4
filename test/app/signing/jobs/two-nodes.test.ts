import { beforeAll, expect, it } from 'vitest';
import { attributeIdOf } from '@ebsi/writing/calls';
import { CORE_VERSIONS } from '@shared/network';
import { contextOf } from '../../../support/context';
import { startSandbox, type TestSandbox } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';
import { jobOf, plantWriter, SHORT_TIMEOUT, start } from '../../../support/writer';

let sandbox: TestSandbox;
beforeAll(async () => {
  sandbox = await startSandbox(new Workspace(SHORT_TIMEOUT), { versions: CORE_VERSIONS, secondNode: 'lies' });
});

async function openWriter() {
  await sandbox.faults();
  const context = await contextOf(sandbox.workspace);
  return { context, root: await plantWriter(context, sandbox) };
}

it.each(['/v1/auth/', 'eth_sendRawTransaction'])('goes to the other node, once, when %s fails', async (match) => {
  const { context, root } = await openWriter();
  await sandbox.faults({ requests: [{ answer: 403, match }] });
  const steps = root.steps(1);
  expect(await start(context, jobOf(steps)).done).toMatchObject({ state: 'done' });
  expect([await root.writes(steps), await root.mined()]).toEqual([[1], 1]);
});

it('names both operators when one of them hides a revocation that was mined', async () => {
  const { context, root } = await openWriter();
  const reserve = root.step();
  await start(context, jobOf([reserve])).done;
  const { did, revisionId: salt } = reserve.call.args;
  const revisionId = `0x${attributeIdOf(context.network, String(did), String(salt).slice(2))}`;
  await expect(start(context, jobOf([root.step({ did, revisionId, issuerType: 4 })])).done).rejects.toMatchObject({
    code: 'WRITE_UNSEEN',
    message: expect.stringMatching(/was mined.*Two operators disagree.*operator \d.*operator \d/),
  });
});
