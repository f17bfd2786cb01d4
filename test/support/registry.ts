import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { mirrorOf } from '@app/mirror/mirror-database';
import type { Context } from '@app/workspace/context';
import { attributeUrl, schemaUrl } from '@ebsi/references';
import type { View } from '@shared/registry';
import { createCredential, type CredentialDraft } from '@trust/create/credential';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { sha256 } from '@trust/sha256';
import { call } from '@wiring/dispatch';
import { contextOf } from './context';
import { inDays, type Accredited, type TestSandbox } from './sandbox';
import { Workspace } from './workspace';

/** A second workspace, with no keys and no demo chain, that reads a sandbox as it would any network. */
export async function auditorOf(sandbox: TestSandbox, options: { now?: () => Date } = {}) {
  const workspace = new Workspace();
  const context = await contextOf(workspace, { network: sandbox.baseUrl, ...options });
  return {
    workspace,
    context,
    sync: (input: { full?: boolean; concurrency?: number } = {}) => call(context, 'registry.sync', input),
    run: (...args: string[]) => workspace.run([...args, '--network', sandbox.baseUrl, '--json']),
  };
}

export async function findingsOf(context: Context, view: View = {}) {
  const { id } = await call(context, 'audit.run', view);
  return (await call(context, 'audit.findings', { id, limit: 1000 })).items;
}

/** What a mirror holds now, without the times at which it was seen. */
export function contentOf(context: Context) {
  return mirrorOf(context)
    .prepare('SELECT kind, did, item, value FROM record WHERE present AND until > 9e15 ORDER BY 1, 2, 3')
    .all();
}

export function diplomaFrom(sandbox: TestSandbox, issuer: Accredited, draft: Partial<CredentialDraft> = {}) {
  return createCredential(issuer.organisation, {
    types: ['Diploma'],
    subject: { id: sandbox.supportOffice.organisation.did },
    issuedAt: inDays(-1),
    schemaUrl: schemaUrl(sandbox, SCHEMA_IDS.diploma),
    accreditationUrl: attributeUrl(sandbox, issuer.did, issuer.attributeId),
    ...draft,
  });
}

export const snapshotText = (file: string) => gunzipSync(readFileSync(file)).toString();

/** Changes a snapshot as someone would who knows the format: the digests fit again afterwards. */
export function rewritten(file: string, change: (records: any[], manifest: any) => void) {
  const [manifest, seal, ...records] = snapshotText(file)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  change(records, manifest);
  const body = records.map((record) => `${JSON.stringify(record)}\n`).join('');
  const head = `${JSON.stringify({ ...manifest, bytes: Buffer.byteLength(body), digest: sha256(body) })}\n`;
  const manifestDigest = sha256(head);
  const pack = (signature = seal.signature) =>
    gzipSync(`${head}${JSON.stringify({ manifestDigest, signature })}\n${body}`);
  return { manifestDigest, pack };
}

/** Makes a sandbox one whose node does not let the ledger's logs through. */
export const NO_LOGS = { answer: 404, match: 'POST /' } as const;

/** A moment that is later than all that went before, and earlier than all that follows. Blocks give whole seconds. */
export async function instant() {
  const nextSecond = () => new Promise((resolve) => setTimeout(resolve, 1005 - (Date.now() % 1000)));
  await nextSecond();
  const time = new Date().toISOString();
  await nextSecond();
  return time;
}
