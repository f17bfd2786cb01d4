import { cpSync } from 'node:fs';
import { verifyCredentialJwt } from '@cef-ebsi/verifiable-credential';
import { memoizeClear } from 'memoize';
import { openEvidence, type EvidenceOptions } from '@app/mirror/evidence/open-evidence';
import { fileExchange } from '@app/workspace/files/exchange';
import type { ApiVersions } from '@shared/network';
import { WHEN_ISSUED_POLICY } from '@shared/policy';
import { createVerifier } from '@trust/verifier';
import { call } from '@wiring/dispatch';
import { memoizedGet } from '../../../node_modules/@cef-ebsi/verifiable-credential/dist/utils.js';
import { contextOf } from '../../../support/context';
import { Workspace } from '../../../support/workspace';
import { appOn, openApp } from '../chain/fixture';

/** An accreditation office with the demo chain, and a stranger who knows only the network's address. */
export async function openOffice(versions: ApiVersions) {
  const app = await openApp({ versions });
  const stranger = await appOn(new Workspace(), { network: app.sandbox.baseUrl });
  const latestOf = async (name: string) => (await app.held(name)).at(-1)!.attributeId;

  async function reports(token: string, source: EvidenceOptions = {}, reader = stranger) {
    const verifier = createVerifier(await openEvidence(reader.context, { reuseMs: 30_000, ...source }));
    const now = reader.context.now();
    return {
      usual: await verifier.verify(token, { now }),
      lenient: await verifier.verify(token, { now, policy: WHEN_ISSUED_POLICY }),
    };
  }

  return {
    ...app,
    stranger,
    reports,
    latestOf,
    /** By default, and under accredited-when-issued: `valid`, `undetermined`, or the code of the failure. */
    async verdicts(...asked: Parameters<typeof reports>) {
      const both = Object.values(await reports(...asked));
      return both.map(({ verdict, code }) => (verdict === 'invalid' ? code : verdict));
    },
    diploma: async (name: string, attributeId?: string) => app.credential(name, attributeId ?? (await latestOf(name))),
  };
}

export type Office = Awaited<ReturnType<typeof openOffice>>;

/** A second workspace with the office's keys and status lists, from a backup. */
export async function colleagueOf(office: Office) {
  const [workspace, passphrase] = [new Workspace(), 'a backup passphrase'];
  const { file } = await office.ask('backup.create', { passphrase });
  const path = office.workspace.path('backup');
  cpSync(fileExchange(office.context).pathOf(file), path);
  const empty = await contextOf(workspace, { offline: true });
  await call(empty, 'backup.restore', { file: fileExchange(empty).admit(path), passphrase });
  const colleague = await appOn(workspace, { offline: true } as object);
  // It must meet the living ledger, and not a copy of its own.
  colleague.context.ports.sandbox = office.context.ports.sandbox;
  return colleague;
}

/** EBSI's library looks one link up, so each accreditation above is passed to it too. */
export async function ebsiAccepts({ sandbox }: Office, token: string, { upwards = true } = {}): Promise<boolean> {
  // It would answer for five minutes from what it has read before.
  memoizeClear(memoizedGet);
  const options = {
    ebsiAuthority: new URL(sandbox.baseUrl).host,
    trustedHostnames: ['127.0.0.1'],
    ebsiEnvConfig: {
      didRegistry: `${sandbox.url('didRegistry')}/identifiers`,
      trustedIssuersRegistry: `${sandbox.url('issuersRegistry')}/issuers`,
      trustedPoliciesRegistry: `${sandbox.url('policiesRegistry')}/users`,
    },
    validAt: Math.floor(Date.now() / 1000),
    validateAccreditationWithoutTermsOfUse: true,
  };
  for (let next: string | undefined = token; next !== undefined;) {
    const verified: any = await verifyCredentialJwt(next, options).catch(() => undefined);
    if (!verified) return false;
    const [cited] = upwards ? [verified.termsOfUse ?? []].flat() : [];
    next = cited && ((await (await fetch(cited.id)).json()) as any).attribute.body;
  }
  return true;
}
