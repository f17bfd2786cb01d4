import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createEbsiDid } from '@trust/did/ebsi';
import { Workspace } from '../support/workspace';
import { measureCommand, report, sized } from './harness';

const ISSUE = ['issue', '--as', 'university', '--type', 'Diploma'];

it('issues ten times the rows in about ten times the time', async () => {
  const workspace = new Workspace();
  await workspace.ok(...ISSUE, '--to', 'student');

  async function issueRows(count: number) {
    const rows = Array.from({ length: count }, (_, index) => `${createEbsiDid()},Holder ${index},7`);
    writeFileSync(workspace.path('class.csv'), ['did,givenName,eqfLevel', ...rows].join('\n'));
    const run = await measureCommand(workspace, [...ISSUE, '--csv', 'class.csv', '--yes', '--json']);
    expect(run.records(), run.stderr).toHaveLength(count);
    report(`issue, ${count} rows`, run.seconds, ' s');
    return run.seconds;
  }

  const [few, many] = [await issueRows(sized(1000)), await issueRows(sized(10_000))];
  report('issue, 10,000 rows against 1,000', many / few, '×', { atMost: 12 });
});
