import { writeFileSync } from 'node:fs';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import type { Context } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import type { Input } from '@shared/api/index';
import type { StatusChange } from '@shared/credentials';
import { decodeJws } from '@trust/jws/decode';
import { createVerifier } from '@trust/verifier';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { approved } from '../../../support/jobs';
import { Workspace } from '../../../support/workspace';

export type TestApp = Awaited<ReturnType<typeof openApp>>;

/** The demo chain, with the steps that tests of issuing and of keys repeat. */
export async function openApp(workspace = new Workspace()) {
  const context: Context = await contextOf(workspace);
  await call(context, 'identities.list', {});

  const planIssue = (request: Partial<Input<'credentials.issue'>> = {}) =>
    call(context, 'credentials.issue', { as: 'university', to: 'student', types: ['Diploma'], ...request });

  async function issue(request: Partial<Input<'credentials.issue'>> = {}) {
    const { review, batch } = await planIssue(request);
    await approved(context, review);
    const [row] = (await call(context, 'credentials.list', { batch })).items;
    const { token } = await call(context, 'credentials.get', { id: row!.id });
    return { ...row!, token, review, vc: decodeJws(token).payload.vc as any };
  }

  /** A new Trusted Issuer under the demo's root. */
  async function accredit(name: string, scope: { types?: string[]; schema?: string } = {}) {
    const request = { as: 'root', invitee: { create: name }, role: 'ti' as const, types: ['Diploma'], ...scope };
    const { review, invitation } = await call(context, 'chain.accredit', request);
    await approved(context, review);
    await approved(context, (await call(context, 'chain.accept', { source: { invitation } })).review!);
    return call(context, 'identities.get', { name });
  }

  async function change(wanted: StatusChange, id: string, reason?: string) {
    const review = await call(context, 'credentials.changeStatus', { ids: [id], change: wanted, reason });
    if (review) await approved(context, review);
    return (await call(context, 'credentials.get', { id })).credential;
  }

  const verify = async (token: string, now = new Date()) =>
    createVerifier(await openEvidence(context)).verify(token, { now });

  function file(name: string, content: string | Uint8Array) {
    writeFileSync(workspace.path(name), content);
    return fileExchange(context).admit(workspace.path(name));
  }

  return { workspace, context, planIssue, issue, accredit, change, verify, file };
}
