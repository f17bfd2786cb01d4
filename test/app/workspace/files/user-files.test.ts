import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { writeUserFile } from '@app/workspace/files/user-files';
import { Workspace } from '../../../support/workspace';

const workspace = new Workspace();

it.each([
  [undefined, {}, 0o600],
  [0o644, {}, 0o600],
  [0o600, { secret: false }, 0o600],
  [0o664, { secret: false }, 0o664],
])('a file that had the mode %o, written with %j, has the mode %o', async (before, options, after) => {
  const file = workspace.path(`${before}-${after}`);
  if (before) {
    writeFileSync(file, 'old');
    chmodSync(file, before);
  }
  await writeUserFile(file, 'new', options);
  expect([readFileSync(file, 'utf8'), statSync(file).mode & 0o777]).toEqual(['new', after]);
});

it('writes through a link', async () => {
  const [target, link] = [workspace.path('target'), workspace.path('link')];
  writeFileSync(target, 'old');
  symlinkSync(target, link);
  await writeUserFile(link, 'new');
  expect([readFileSync(target, 'utf8'), lstatSync(link).isSymbolicLink()]).toEqual(['new', true]);
});
