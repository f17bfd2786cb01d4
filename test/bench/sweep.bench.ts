import { it } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';
import { fillOffice } from './busy-office';
import { median, report, sized } from './harness';
import { openSweep, type Usage } from './sweep';

const lines = (text: string) => text.trim().split(/\s*[\n|]\s*/);

/** Console operations and gateway routes that answer with one page or one record. TAO and TI stand for two DIDs. */
const READS = lines(`
  registry.status | registry.changes | registry.expiring | campaign.attention | approvals.list | audit.alerts
  registry.children | registry.list | registry.list {"text":"school 777"} | registry.list {"state":"expired"}
  registry.search {"text":"school","limit":8} | registry.organisation {"did":"TAO"} | audit.register
  audit.history | audit.history {"offset":5000} | audit.history {"text":"TI"} | audit.history {"text":"ministry"}
  audit.history {"text":"key"}
  directory.list | directory.list {"text":"school 777"} | directory.entry {"who":"School 7"}
  chain.invitations {"limit":1000} | chain.accreditations {"did":"TI","as":"ministry"} | chain.impact {"as":"ministry","did":"university"}
  campaign.due {"as":"ministry","kind":"renew","before":"2100-01-01"} | dids.show {"did":"university"}
  credentials.list | credentials.list {"search":"holder 77"} | credentials.statusLists | proxies.list {"as":"university"}
  jobs.activity | jobs.activity {"search":"school 777"} | jobs.journal | timestamps.list | timestamps.records | cases.list
  gateway.issuers | gateway.logins {"limit":1000} | issuance.offers {"limit":1000} | issuance.requests
  GET /health | GET /metrics | GET /v4/issuers | GET /v5/issuers/did:web:a7 | GET /issuer?scope=order | GET /service
  GET /.well-known/openid-credential-issuer | GET /services/shop/.well-known/openid-configuration | GET /.well-known/jwks`);

/** Commands about one thing. Each builds on those before it. */
const COMMANDS = lines(`
  identity list | credential list | chain show university | search university | history TI | directory show TI
  journal list | tx list | timestamp list | case list | offer list | gateway logins | status-list check
  issue --as university --type Diploma --to student --out one.jwt | verify one.jwt | verify one.jwt --at issued
  credential revoke one.jwt | timestamp add one.jwt --as university | identity create college
  accredit college --as ministry --role ti --type Diploma --out invitation.json | accept invitation.json
  chain export chain.yaml --as ministry | plan chain.yaml --as ministry | revoke college --as ministry
  identity create clerk --method key | did rotate signing --as ministry`);

/** Work about all there is. */
const WHOLE = lines(`
  credential export --format csv --out all.csv | credential suspend class.txt | directory list | invitation list
  journal check | journal export journal.jsonl | gateway issuers list | compare 2020-01-01 | doctor
  audit.history {"text":"renewed"} | audit.history {"text":"2031-07"}
  office export records.tdoffice --as clerk | office merge records.tdoffice --as clerk | backup create backup.bin`);

/** Less than this is felt as at once, whatever the ratio. */
const AT_ONCE_MS = 200;

async function sweep(size: number) {
  const env = { TRUSTDESK_WATCH_SECONDS: '0', TRUSTDESK_BACKUP_PASSPHRASE: 'a passphrase for the benchmark' };
  const sandbox = await startSandbox(new Workspace(env), { issuers: size });
  await sandbox.workspace.ok('sync');
  await fillOffice(sandbox, size);
  const run = await openSweep(sandbox.workspace);
  const used = new Map<string, Usage>();
  for (const line of [...READS, ...COMMANDS, ...WHOLE]) {
    const asked = line.replace(/\b(TAO|TI)\b/, (role) => sandbox.generated(role === 'TAO' ? 1 : 2).did);
    const runs = [await run(asked)];
    if (READS.includes(line)) runs.push(await run(asked), await run(asked));
    used.set(line, { ms: median(runs.map(({ ms }) => ms)), requests: runs.at(-1)!.requests });
  }
  await sandbox.workspace.remove();
  return used;
}

it('the commands, the console and the gateway, in a workspace and in one ten times as large', async () => {
  const [small, large] = [await sweep(sized(1000)), await sweep(sized(10_000))];
  for (const [line, { ms, requests }] of large) {
    const before = small.get(line)!;
    const atMost = Math.ceil(Math.max(AT_ONCE_MS, before.ms * (WHOLE.includes(line) ? 12 : 2)));
    report(`${line}: ${(ms / before.ms).toFixed(1)}× the CPU time`, ms, ' ms', { atMost });
    if (requests > 0) report('  requests', requests, '', { atMost: before.requests + 10 });
  }
});
