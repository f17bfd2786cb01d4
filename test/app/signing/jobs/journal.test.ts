import { readFileSync, writeFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { entryHash, journal } from '@app/signing/journal';
import { fileExchange } from '@app/workspace/files/exchange';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import { call } from '@wiring/dispatch';
import { contextOf } from '../../../support/context';
import { Workspace } from '../../../support/workspace';

async function journalOf(whys: string[]) {
  const workspace = new Workspace();
  const context = await contextOf(workspace);
  const signature = {
    kind: 'credential',
    signer: { did: 'did:ebsi:zA', name: 'college' },
    keyId: 'k',
    what: 'A diploma',
  };
  const entries = whys.map((why) => journal(context).record({ ...signature, why, digest: '00' }));
  const exported = async (format: 'jsonl' | 'csv') =>
    readFileSync(fileExchange(context).pathOf(await call(context, 'jobs.exportJournal', { format })), 'utf8');
  const checkFile = async (content: string | Buffer, head?: string) =>
    call(context, 'jobs.checkJournal', { file: await fileExchange(context).offer('copy.jsonl', content), head });
  return { workspace, context, entries, exported, checkFile };
}

const WHYS = ['one', 'two', 'three', 'four'];

describe("the workspace's journal", () => {
  it('cannot be changed through its database', async () => {
    const database = workspaceDatabase((await journalOf(WHYS)).context);
    expect(() => database.exec("UPDATE journal SET why = 'x'")).toThrow('append-only');
    expect(() => database.exec('DELETE FROM journal')).toThrow('append-only');
  });

  it.each([
    ["UPDATE journal SET why = 'x' WHERE sequence = 2", 'Entry 2 was changed'],
    ['DELETE FROM journal WHERE sequence = 2', '1 entry is missing before entry 3'],
    ['DELETE FROM journal WHERE sequence = 4', 'cut short'],
    ['DELETE FROM journal', 'cut short'],
  ])('shows what was done behind its back: %s', async (sql, words) => {
    const { context, workspace } = await journalOf(WHYS);
    expect(await call(context, 'jobs.checkJournal', {})).toMatchObject({ intact: true, entries: 4 });
    workspaceDatabase(context).exec(`DROP TRIGGER journal_no_update; DROP TRIGGER journal_no_delete; ${sql}`);
    expect(await workspace.run(['journal', 'check'])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining(words),
    });
  });

  it('is searched, exported and checked from the command line', async () => {
    const { workspace, entries } = await journalOf([...WHYS, '\x1b[2Jcleared']);
    expect(await workspace.ok('journal', 'list', '--search', 'THREE')).toEqual([entries[2]]);
    expect((await workspace.run(['journal'])).stdout).toContain('<U+001B>[2Jcleared');
    await workspace.ok('journal', 'export', 'out.jsonl');
    const auditor = new Workspace();
    const checked = await auditor.ok('journal', 'check', workspace.path('out.jsonl'), '--head', entries[1]!.hash);
    expect(checked).toMatchObject([{ intact: true, head: { sequence: 5, hash: entries[4]!.hash } }]);
    writeFileSync(auditor.path('other.txt'), 'sequence,at\n');
    expect((await auditor.run(['journal', 'check', 'other.txt'])).status).toBe(2);
  });
});

describe('an export', () => {
  it('holds any text, and survives being saved again by an editor', async () => {
    const { exported, checkFile } = await journalOf([
      ...fc.sample(fc.string({ unit: 'binary' }), 50),
      '\ud800',
      'a\0b',
    ]);
    const text = await exported('jsonl');
    const windows = `\uFEFF${text.replaceAll('\n', '\r\n')}\r\n`;
    for (const content of [text, windows, Buffer.from(windows, 'utf16le')]) {
      expect(await checkFile(content)).toMatchObject({ intact: true, entries: 52 });
    }
  });

  it('shows any changed character and any lost line', async () => {
    const { exported, checkFile } = await journalOf(WHYS);
    const [header, ...lines] = (await exported('jsonl')).trimEnd().split('\n');
    await fc.assert(
      fc.asyncProperty(fc.nat(3), fc.nat(), fc.boolean(), async (index, place, lose) => {
        const line = lines[index]!;
        const at = place % line.length;
        const changed = lose ? '' : line.slice(0, at) + (line[at] === '7' ? '8' : '7') + line.slice(at + 1);
        expect((await checkFile([header, ...lines.with(index, changed)].join('\n'))).intact).toBe(false);
      }),
    );
  });

  it('that was rebuilt whole is shown by a head that was noted before', async () => {
    const { entries, exported, checkFile } = await journalOf(WHYS);
    const forged = { ...entries[3]!, why: 'another reason' };
    const lines = (await exported('jsonl')).trimEnd().split('\n');
    const text = lines.with(4, JSON.stringify({ ...forged, hash: entryHash(forged) })).join('\n');
    expect((await checkFile(text)).intact).toBe(true);
    expect((await checkFile(text, entries[3]!.hash)).faults).toEqual([
      expect.stringContaining('the hash that you noted'),
    ]);
  });

  it('as CSV runs no formula', async () => {
    const { exported } = await journalOf(['=HYPERLINK("x")']);
    expect(parse(await exported('csv'), { bom: true, columns: true })).toMatchObject([{ why: '\'=HYPERLINK("x")' }]);
  });
});
