import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { binding, Library } from '@keys/pkcs11/library';
import { findObjects } from '@keys/pkcs11/objects';
import { Token } from '@keys/pkcs11/token';
import { parseTokenUri } from '@keys/pkcs11/uri';
import { activeKey } from '@shared/identity';
import { createEbsiDid } from '@trust/did/ebsi';
import { PIN, SOFTHSM, softHsm } from '../support/softhsm';
import { Workspace } from '../support/workspace';
import { measureCommand, report, seconds, sized } from './harness';

const ISSUE = ['issue', '--as', 'university', '--type', 'Diploma'];

it("issues through SoftHSM in at most twice the software time, plus the token's own", async () => {
  const hsm = softHsm();
  onTestFinished(hsm.remove);
  const { uri } = hsm.token('bench');
  const workspace = new Workspace({ ...hsm.env, TRUSTDESK_PKCS11_PIN: PIN });
  const count = sized(1000);
  await workspace.ok(...ISSUE, '--to', 'student');

  async function issueRows(how: string) {
    const rows = Array.from({ length: count }, (_, index) => `${createEbsiDid()},Holder ${index},7`);
    writeFileSync(workspace.path('class.csv'), ['did,givenName,eqfLevel', ...rows].join('\n'));
    const run = await measureCommand(workspace, [...ISSUE, '--csv', 'class.csv', '--yes', '--json']);
    expect(run.records(), run.stderr).toHaveLength(count);
    report(`issue, ${count} rows, ${how}`, run.seconds, ' s');
    return run.seconds;
  }

  const software = await issueRows('in software');
  await workspace.ok('did', 'rotate', 'signing', '--as', 'university', '--pkcs11', uri);
  const throughToken = await issueRows('through SoftHSM');

  const [university] = await workspace.ok('identity', 'show', 'university');
  const { token, id } = parseTokenUri(activeKey(university, 'signing')!.token!);
  const sources = { folder: workspace.folder, pin: PIN };
  const own = await new Token(Library.at(SOFTHSM), token.token!, token.serial!, sources).use(undefined, (session) => {
    const [key] = findObjects(session, binding().CKO_PRIVATE_KEY, { id });
    return seconds(async () => {
      for (let signed = 0; signed < count; signed++) {
        session.calls.C_SignInit(session.handle, { mechanism: binding().CKM_ECDSA }, key!);
        session.calls.C_Sign(session.handle, randomBytes(32), Buffer.alloc(64));
      }
    });
  });
  report(`SoftHSM alone, ${count} signatures`, own, ' s');
  report("through SoftHSM, less the token's own, against software", (throughToken - own) / software, '×', {
    atMost: 2,
  });
});
