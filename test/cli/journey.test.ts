import { copyFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { startSandbox } from '../support/sandbox';
import { Workspace } from '../support/workspace';

const AUDIENCE = 'https://employer.example';

/** Runs a line of the README as it stands there, and gives what it printed. */
async function type(workspace: Workspace, line: string, status = 0) {
  const result = await workspace.run(line.split(' '));
  expect(result.status, `trustdesk ${line}\n${result.stdout}${result.stderr}`).toBe(status);
  return result;
}

async function verdictOn(workspace: Workspace, line: string, status: number) {
  return (await type(workspace, `verify ${line} --json`, status)).records()[0];
}

describe.each([
  ['current', '/trusted-issuers-registry/v5/'],
  ['older', '/trusted-issuers-registry/v4/'],
  ['core', '/v1/issuers-registry/'],
])('on the %s generation of APIs', (generation, reference) => {
  const workspace = new Workspace();

  it('gives valid, then invalid with the reason, in eight commands', async () => {
    if (generation !== 'current') await type(workspace, `sandbox --generation ${generation} --detach`);
    await type(workspace, 'identity create college');
    await type(workspace, 'accredit college --as ministry --role ti --type Diploma --out invitation.json --yes');
    await type(workspace, 'accept invitation.json --as college --yes');
    await type(workspace, 'issue --as college --to student --type Diploma --out diploma.jwt --yes');
    await type(workspace, `present diploma.jwt --as student --audience ${AUDIENCE} --out vp.jwt --yes`);
    const before = await verdictOn(workspace, `vp.jwt --audience ${AUDIENCE}`, 0);
    await type(workspace, 'revoke college --as ministry --yes');
    const after = await verdictOn(workspace, `vp.jwt --audience ${AUDIENCE}`, 1);

    expect(before.verdict).toBe('valid');
    expect(before.credentials[0].chain.map((link: any) => link.issuerType)).toEqual(['TI', 'TAO', 'RootTAO']);
    expect(after).toMatchObject({
      verdict: 'invalid',
      facts: { inner: { code: 'ACCREDITATION_REVOKED', facts: { by: expect.stringMatching(/^did:ebsi:/) } } },
    });
    expect(after.credentials[0].checks).toContainEqual(
      expect.objectContaining({ id: 'accreditation', status: 'fail', code: 'ACCREDITATION_REVOKED' }),
    );
    const [, payload = ''] = readFileSync(workspace.path('diploma.jwt'), 'utf8').split('.');
    expect(Buffer.from(payload, 'base64url').toString()).toContain(reference);
  }, 120_000);

  it('timestamps a file, and finds it again', async () => {
    writeFileSync(workspace.path('minutes.txt'), 'The board agreed.');
    await type(workspace, 'timestamp check minutes.txt', 1);
    await type(workspace, 'timestamp add minutes.txt --as ministry --yes');

    expect((await type(workspace, 'timestamp check minutes.txt --json')).records()).toMatchObject([
      { status: 'timestamped', timestamp: { by: { name: 'ministry' } } },
    ]);
  }, 120_000);

  it("makes the university's credentials invalid when the ministry is revoked", async () => {
    await type(workspace, 'issue --as university --to student --type Diploma --out degree.jwt --yes');
    await verdictOn(workspace, 'degree.jwt', 0);

    const [impact] = (await type(workspace, 'revoke ministry --as root --dry-run --json')).records();
    expect(impact.affected.map(({ name }: any) => name)).toEqual(['ministry', 'university']);
    expect(impact.counts).toMatchObject({ loses: 2, orphans: 1, credentials: 1 });

    await type(workspace, 'revoke ministry --as root --yes');
    const report = await verdictOn(workspace, 'degree.jwt', 1);
    expect(report).toMatchObject({ code: 'ACCREDITATION_REVOKED', facts: { did: impact.did } });
  }, 120_000);
});

it('waits for a second node that lags, and gives no verdict when it lies', async () => {
  const workspace = new Workspace();
  await type(workspace, 'sandbox --second-node lies --detach', 2);
  await type(workspace, 'sandbox --generation core --detach');
  await type(workspace, 'issue --as university --to student --type Diploma --out degree.jwt --yes');
  await type(workspace, 'sandbox --second-node lags --rate-limit --detach');
  await verdictOn(workspace, 'degree.jwt', 0);
  await type(workspace, 'revoke university --as ministry --yes');
  expect((await verdictOn(workspace, 'degree.jwt', 1)).code).toBe('ACCREDITATION_REVOKED');

  const [{ url, secondNodeUrl }] = (await type(workspace, 'sandbox --second-node lies --detach --json')).records();
  const { verdict, summary } = await verdictOn(workspace, 'degree.jwt', 3);

  expect(verdict).toBe('undetermined');
  for (const node of [url, secondNodeUrl]) expect(summary).toContain(new URL(node).host);
  await type(workspace, 'sandbox --second-node none --detach');
  await verdictOn(workspace, 'degree.jwt', 1);
}, 120_000);

it('lets two organisations on two machines exchange one card and one invitation', async () => {
  const [ministry, college] = [new Workspace(), new Workspace()];
  const network = `--network ${(await startSandbox(ministry)).baseUrl}`;

  await type(college, `identity create college ${network}`);
  await type(college, `identity export college --out card.json ${network}`);
  copyFileSync(college.path('card.json'), ministry.path('card.json'));
  await type(ministry, 'accredit card.json --as ministry --role ti --type Diploma --out invitation.json --yes');
  copyFileSync(ministry.path('invitation.json'), college.path('invitation.json'));

  expect(JSON.parse(readFileSync(college.path('invitation.json'), 'utf8'))).not.toHaveProperty('credentials');
  expect(statSync(ministry.path('invitation.json')).mode & 0o077).toBe(0);
  expect((await type(ministry, 'accept invitation.json --yes', 1)).stderr).toMatch(
    /whose keys[^]*\(INVITATION_MISDIRECTED\)/,
  );
  expect(await ministry.ok('invitation', 'list')).toMatchObject([
    { name: 'college', stage: 'invited', turn: 'theirs' },
  ]);

  await type(college, `accept invitation.json --as college --yes ${network}`);
  const [student] = await ministry.ok('identity', 'show', 'student');
  await type(college, `issue --as college --to ${student.did} --type Diploma --out diploma.jwt --yes ${network}`);

  expect((await verdictOn(ministry, college.path('diploma.jwt'), 0)).verdict).toBe('valid');
  expect((await ministry.ok('invitation', 'list', '--all'))[0]).toMatchObject({
    stage: 'accepted',
    keyCheck: 'confirmed',
  });
  await type(ministry, 'revoke card.json --as ministry --yes');
  expect((await verdictOn(college, `diploma.jwt ${network}`, 1)).code).toBe('ACCREDITATION_REVOKED');
}, 120_000);
