import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { openJudge } from '@app/governance/accreditations/judge';
import { jwsSigner } from '@app/signing/identities/signers';
import { fileExchange } from '@app/workspace/files/exchange';
import type { SandboxOptions } from '@app/workspace/sandbox-port';
import { knownIdentity } from '@app/workspace/stores/identities';
import { attributeUrl, schemaUrl } from '@ebsi/references';
import type { Input, Method } from '@shared/api/index';
import type { FileHandle } from '@shared/api/operation';
import type { Proposal } from '@shared/chain';
import type { Review } from '@shared/review';
import { createCredential } from '@trust/create/credential';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { approved } from '../../../support/jobs';
import { startSandbox } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';

type GrantRequest = Partial<Omit<Input<'chain.accredit'>, 'as' | 'invitee'>>;

/** Read once, so that a day means the same before and after midnight. */
const STARTED = Date.now();
export const day = (days: number) => new Date(STARTED + days * 86_400_000).toISOString().slice(0, 10);

/** An administrator's use cases in this process, on one workspace. */
export async function appOn(workspace: Workspace, options: { network?: string; now?: () => Date } = {}) {
  const context = await contextOf(workspace, options);
  const ask = <M extends Method>(method: M, input: Input<M>) => call(context, method, input);
  const run = (review: Review | undefined | Promise<Review>) => approved(context, review!);
  const textOf = (file: FileHandle) => readFileSync(fileExchange(context).pathOf(file), 'utf8');

  async function send(proposal: Proposal | Promise<Proposal>) {
    const { review, invitation } = await proposal;
    await run(review);
    return invitation;
  }
  async function accept(source: Input<'chain.accept'>['source'], as?: string) {
    return run((await ask('chain.accept', { source, as })).review);
  }
  function invite(
    as: string,
    invitee: Input<'chain.accredit'>['invitee'],
    { role = 'ti', ...wanted }: GrantRequest = {},
  ) {
    const types = role === 'ti' || role === 'tao' ? ['Diploma'] : [];
    return send(ask('chain.accredit', { as, invitee, role, types, ...wanted }));
  }

  return {
    context,
    workspace,
    ask,
    run,
    send,
    accept,
    invite,
    textOf,
    didOf: (name: string) => knownIdentity(context, name).did,
    signer: (name: string) => jwsSigner(context, knownIdentity(context, name), { reason: 'A test' }),
    held: (did: string, as = 'root') => ask('chain.accreditations', { as, did }),
    invitation: async (id: string) => (await ask('chain.invitations', { ids: [id] })).items[0]!,
    exported: async (id: string) => textOf(await ask('chain.exportInvitation', { id })),
    verdictOn: async (token: string) => (await (await openJudge(context)).token(token)).verdict,

    /** Creates the identity if need be, invites it and accepts. Gives the attribute's id. */
    async accredit(as: string, name: string, wanted: GrantRequest = {}) {
      const invitation = await invite(as, { create: name }, wanted);
      const { result } = await accept({ invitation });
      return (result as { attributeIds: string[] }).attributeIds[0]!;
    },

    /** Signed whatever the issuer's rights, so that only the verifier judges it. */
    async credential(name: string, attributeId: string, type = 'Diploma') {
      const signer = await jwsSigner(context, knownIdentity(context, name), { reason: 'A test' });
      return createCredential(signer, {
        types: [type],
        subject: { id: signer.did },
        issuedAt: context.now(),
        schemaUrl: schemaUrl(context.network, type === 'Diploma' ? SCHEMA_IDS.diploma : SCHEMA_IDS.attestation),
        accreditationUrl: attributeUrl(context.network, signer.did, attributeId),
      });
    },

    file(content: string | Uint8Array, name = `${randomUUID()}.csv`) {
      writeFileSync(workspace.path(name), content);
      return fileExchange(context).admit(workspace.path(name));
    },
  };
}

/** With a sandbox of its own, and the demo chain on it. */
export async function openApp(options: SandboxOptions = {}) {
  const sandbox = await startSandbox(new Workspace(), options);
  const app = await appOn(sandbox.workspace);
  await app.ask('chain.grantable', { as: 'root' });
  return { ...app, sandbox };
}

export type TestApp = Awaited<ReturnType<typeof openApp>>;
