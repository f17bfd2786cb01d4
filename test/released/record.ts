import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { Workspace } from '../support/workspace';
import { answerTo, ARCHIVE, FIXTURES, PASSPHRASES, unpack, VARIES } from './stored-data';
import { surface } from './surface';

const FILES = {
  'deed.txt': 'A deed.\n',
  'issuer.json': JSON.stringify({ did: 'did:web:issuer.example', credentials: [{ credentialsType: 'Diploma' }] }),
};

const WRITES = [
  'identity create college',
  'identity create academy',
  'identity export academy --out academy.json',
  'accredit academy.json --as ministry --role ti --type Diploma --out pending.json',
  'accredit college --as ministry --role ti --type Diploma --out invitation.json',
  'accept invitation.json --as college',
  'issue --as college --to student --type Diploma --out withdrawn.jwt',
  'issue --as university --to student --type Diploma --out diploma.jwt',
  'present diploma.jwt --as student --audience https://employer.example --out vp.jwt',
  'sync',
  'revoke college --as ministry',
  'sync',
  'annotate college --name College --note Closed',
  'policy pin universities university',
  'timestamp add deed.txt --as ministry',
  'gateway issuers add issuer.json',
  'snapshot export registry.trustdesk-snapshot --as root',
  'backup create workspace.backup',
  'sandbox stop',
];

const READS = [
  'identity list',
  'credential list',
  'invitation list',
  'tx list',
  'journal list',
  'journal check',
  'policy list',
  'search college',
  'verify vp.jwt withdrawn.jwt --offline',
  'verify vp.jwt withdrawn.jwt --snapshot registry.trustdesk-snapshot',
  'verify vp.jwt --policy universities',
  'audit --snapshot registry.trustdesk-snapshot',
  'snapshot check registry.trustdesk-snapshot',
  'timestamp check deed.txt',
  'gateway issuers list',
  'backup check workspace.backup',
];

/** Wording may improve from release to release, so a sentence is recorded as a field and not as a value. */
function settled(first: any, second: any, writtenAt: string, key = ''): unknown {
  if (typeof first === 'object' && first !== null) {
    const entries = Object.entries(first).map(
      ([name, value]) => [name, settled(value, second?.[name], writtenAt, name)] as const,
    );
    return Array.isArray(first) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
  }
  const sinceWritten =
    typeof first === 'string' && /^\d{4}-.*Z$/.test(first) ? Date.parse(first) - Date.parse(writtenAt) : NaN;
  const isTimeOfReading = sinceWritten > -1000 && sinceWritten < 1_800_000;
  return first === second && !isTimeOfReading && !/^(message|summary|remedy|description|provenance)$/.test(key)
    ? first
    : VARIES;
}

export async function recordRelease(release: string) {
  const workspace = new Workspace(PASSPHRASES);
  for (const [name, content] of Object.entries(FILES)) writeFileSync(workspace.path(name), content);
  for (const command of WRITES) await workspace.ok(...command.split(' '));
  const writtenAt = new Date().toISOString();

  const folder = path.join(FIXTURES, release);
  mkdirSync(folder, { recursive: true });
  const tar = ['-czf', path.join(folder, ARCHIVE), '--owner=0', '--group=0', '--exclude=cache', '--exclude=*.log'];
  execFileSync('tar', [...tar, ...readdirSync(workspace.folder)], { cwd: workspace.folder });

  async function readAll() {
    const copy = unpack(release, writtenAt);
    const answers: Record<string, unknown> = {};
    for (const command of READS) {
      const answer = (answers[command] = await answerTo(copy, command));
      expect(answer.records[0]?.error, command).toBeUndefined();
      expect(answer.status, command).toBeLessThan(2);
    }
    await copy.remove();
    return answers;
  }
  const answers = settled(await readAll(), await readAll(), writtenAt);
  writeFileSync(path.join(folder, 'answers.json'), `${JSON.stringify({ writtenAt, answers })}\n`);
  writeFileSync(path.join(folder, 'surface.json'), `${JSON.stringify(await surface(), null, 2)}\n`);
}
