import { readdirSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createEbsiDid } from '@trust/did/ebsi';
import { Workspace } from '../support/workspace';
import { measureCommand, report, sized } from './harness';

async function applyRows(count: number) {
  const workspace = new Workspace();
  await workspace.ok('identity', 'list');
  const rows = Array.from({ length: count }, (_, index) => `${createEbsiDid()},ti,Diploma,School ${index}`);
  writeFileSync(workspace.path('chain.csv'), ['did,role,type,name', ...rows].join('\n'));
  const command = ['apply', 'chain.csv', '--as', 'ministry', '--yes', '--json'];

  const first = await measureCommand(workspace, command);
  expect(first.status, first.stderr).toBe(0);
  expect(readdirSync(workspace.path('invitations'))).toHaveLength(count);
  const second = await measureCommand(workspace, command);
  expect(second.records()).toEqual([]);
  report(`apply, ${count} new rows`, first.seconds, ' s');
  report(`apply, the same ${count} rows again`, second.seconds, ' s');
  await workspace.remove();
  return first;
}

it('applies ten times the rows in about ten times the time', async () => {
  const [few, many] = [await applyRows(sized(100)), await applyRows(sized(1000))];
  if (many.seconds > 5) expect(many.stderr).toMatch(/\(\d+ of \d+\)/);
  report('apply, 1,000 rows against 100', many.seconds / few.seconds, '×', { atMost: 12 });
});
