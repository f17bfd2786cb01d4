import { expect, it, onTestFinished } from 'vitest';
import { unpack } from '../../../released/stored-data';

// Release 0.1.0 signed the first transaction of four jobs, and the node took none of them.
const [FIXTURE, WRITTEN_AT] = ['../unfinished-jobs/0.1.0', '2027-01-04T17:31:16.000Z'];

it('finishes the jobs that release 0.1.0 left unfinished', async () => {
  const workspace = unpack(FIXTURE, WRITTEN_AT);
  onTestFinished(() => workspace.remove());
  const run = (line: string) => workspace.ok(...line.split(' '));
  expect(await run('verify withdrawn.jwt')).toMatchObject([{ verdict: 'valid' }]);

  const jobs = await run('tx list --unfinished');
  expect(jobs).toHaveLength(4);
  for (const { id } of jobs) await run(`tx retry ${id}`);
  expect(await run('tx list --unfinished')).toEqual([]);

  await run('timestamp check deed.txt');
  const [invitation] = await run('invitation list --as root');
  await run(`invitation export ${invitation.id} --out institute.json`);
  await run('accept institute.json --as institute');
  for (const issuer of ['academy', 'institute'])
    await run(`issue --as ${issuer} --to student --type Diploma --out ${issuer}.jwt`);
  const { records } = await workspace.run(['verify', 'academy.jwt', 'institute.jwt', 'withdrawn.jwt', '--json']);
  expect(records()).toMatchObject([{ verdict: 'valid' }, { verdict: 'valid' }, { code: 'ACCREDITATION_REVOKED' }]);
  await run('journal check');
});
