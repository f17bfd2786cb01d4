import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { annotations } from '@app/mirror/names/naming';
import { journal } from '@app/signing/journal';
import { directory } from '@app/workspace/stores/directory';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import { createEbsiDid } from '@trust/did/ebsi';
import { appOn } from '../app/governance/chain/fixture';
import { ADMIN_TOKEN, clientOf, serviceOf, writeConfig } from '../gateway/support/client';
import { HASH, multiply, UUID } from '../support/copy-rows';
import type { TestSandbox } from '../support/sandbox';

/** Gives a workspace so many credentials, jobs, invitations, names, logins, offers, listed issuers and timestamps. */
export async function fillOffice(sandbox: TestSandbox, count: number) {
  const { workspace } = sandbox;
  const rows = Array.from({ length: count }, (_, n) => `${createEbsiDid()},Holder ${n},7`);
  writeFileSync(workspace.path('class.csv'), ['did,givenName,eqfLevel', ...rows].join('\n'));
  await workspace.ok('issue', '--as', 'university', '--type', 'Diploma', '--csv', 'class.csv', '--out', 'class.txt');
  await workspace.ok('timestamp', 'add', 'class.csv', '--as', 'university');
  await workspace.ok('case', 'allow', 'ministry', '--as', 'support-office');
  await workspace.ok('case', 'open', '--as', 'ministry', '--title', 'Review');

  const config = writeConfig(workspace, { services: [serviceOf('shop')] });
  const served = await workspace.serve(['serve', '--as', 'university', '--port', '0', '--config', config], {
    TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN,
  });
  await clientOf(served.url).grant('shop', 'no token');
  await clientOf(served.url).admin('POST', '/issuer', { did: 'did:web:a', credentials: [{ credentialsType: 'A' }] });
  await workspace.ok('offer', 'create', '--type', 'Diploma', '--lasts', '7d');
  await served.stop();

  const { context } = await appOn(workspace);
  const dids = Array.from({ length: count }, (_, n) => sandbox.generated(n).did);
  const signer = { did: dids[0]!, name: 'ministry' };
  const office = workspaceDatabase(context);
  const [names, entries, log] = [annotations(context), directory(context), journal(context)];
  office.transaction(() => {
    dids.forEach((did, n) => {
      const name = `School ${n}`;
      names.set(did, { name });
      entries.put({ id: did, did, name, identifiers: [`VAT:FI${n}`], columns: {}, formerNames: [] });
      for (let each = 0; each < 4; each++)
        log.record({ kind: 'presentation', signer, keyId: 'key', what: name, why: 'Asked for', digest: `${n}${each}` });
    });
  })();
  office.exec('CREATE TABLE bench_did (did TEXT)');
  office.prepare('INSERT INTO bench_did SELECT value FROM json_each(?)').run(JSON.stringify(dids));

  const invitee = '(SELECT did FROM bench_did WHERE rowid = n)';
  const terms = "json_set(terms, '$.name', 'School ' || (n - 1))";
  multiply(office.name, 'invitation', count, { position: 'NULL', id: UUID, invitee, terms });
  multiply(office.name, 'job', count, { id: "printf('%08d-job', n)" });
  multiply(office.name, 'job_step', count, { job_id: "printf('%08d-job', n)", hash: HASH }, 'hash NOT NULL');
  const [gateway, mirror] = ['gateway.db', 'mirror.db'].map((name) => path.join(path.dirname(office.name), name));
  multiply(gateway!, 'td_login_attempt', count, { id: UUID, at: 'at - n', refused: 'n % 2' });
  multiply(gateway!, 'td_offer', count, { id: UUID, created_at: 'created_at - n' });
  const document = "json_set(document, '$.did', 'did:web:a' || n)";
  multiply(gateway!, 'td_listed_issuer', count, { id: "'did:web:a' || n", document });
  multiply(mirror!, 'ledger_copy', count, { id: HASH, followed: '0' }, "shelf LIKE 'timestamp/%'");
  const cases = Math.ceil(count / 10);
  multiply(mirror!, 'ledger_copy', cases, { id: HASH, followed: '0' }, "shelf LIKE 'case%'");
}
