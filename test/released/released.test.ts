import { readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { recordRelease } from './record';
import { answerTo, FIXTURES, unpack, VARIES } from './stored-data';
import { surface } from './surface';

if (process.env.RECORD_RELEASE) await recordRelease(process.env.RECORD_RELEASE);

describe.each(readdirSync(FIXTURES))('release %s', (release) => {
  const read = (name: string) =>
    JSON.parse(readFileSync(path.join(FIXTURES, release, name), 'utf8'), (_key, value) =>
      value === VARIES ? expect.anything() : value,
    );
  const { writtenAt, answers } = read('answers.json');

  it('keeps every command, flag, route and setting', async () => {
    const today = await surface();
    for (const [kind, names] of Object.entries<string[]>(read('surface.json'))) {
      expect(names.filter((name) => !today[kind]?.includes(name))).toEqual([]);
    }
  });

  it('opens its workspace, mirror, snapshot, backup and gateway database, and gives the same JSON', async ({
    onTestFinished,
  }) => {
    const workspace = unpack(release, writtenAt);
    onTestFinished(() => workspace.remove());
    for (const [command, answer] of Object.entries<object>(answers)) {
      expect(await answerTo(workspace, command), command).toMatchObject(answer);
    }
  });

  it.for(['vault', 'backup'])('signs with the keys in its %s', async (place, { onTestFinished }) => {
    const workspace = unpack(release, writtenAt);
    onTestFinished(() => workspace.remove());
    if (place === 'backup') {
      rmSync(workspace.home, { recursive: true });
      await workspace.ok('backup', 'restore', 'workspace.backup');
    }
    await workspace.ok('accept', 'pending.json', '--as', 'academy');
    await workspace.ok('issue', '--as', 'academy', '--to', 'student', '--type', 'Diploma', '--out', 'new.jwt');
    expect(await workspace.ok('verify', 'new.jwt')).toMatchObject([{ verdict: 'valid' }]);
  });
});
