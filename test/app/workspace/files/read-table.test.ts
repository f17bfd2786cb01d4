import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dateReader } from '@app/workspace/files/read-date';
import { readTable } from '@app/workspace/files/read-table';
import { csvFile } from '@app/workspace/files/write-csv';
import { TrustdeskError } from '@shared/errors/index';
import { refusal } from '../../../support/refusal';

const shape = { required: ['did', 'role'], optional: ['name'], aliases: { organisation: 'name' }, maxRows: 100 };
const read = (content: string | Buffer) => readTable(Buffer.from(content), 'rows.csv', shape);
const cells = (content: string | Buffer) => read(content).rows.map((row) => Object.fromEntries(row.cells));

const CLEAN = 'did,role,name\na,ti,"École, Nord"\nb,tao,\n';
const EXPECTED = [
  { did: 'a', role: 'ti', name: 'École, Nord' },
  { did: 'b', role: 'tao' },
];

describe('readTable', () => {
  it.each<[string, string | Buffer]>([
    ['a clean file', CLEAN],
    ['a mark and CRLF', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`],
    ['bare CR', CLEAN.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
    ['Windows-1252', Buffer.from(CLEAN, 'latin1')],
    ['semicolons', 'did;role;name\na;ti;École, Nord\nb;tao;\n'],
    ['tabs', 'did\trole\tname\na\tti\tÉcole, Nord\nb\ttao\t\n'],
    ['a declared separator', 'sep=;\ndid;role;name\na;ti;École, Nord\nb;tao\n'],
    ['a title and empty rows', 'Issuers, 2027;;\n;;\ndid;role;name\n\na;ti;École, Nord\n;;\nb;tao;\n;;\n'],
    ['other headings in another order', 'Organisation , ROLE, DID \n"École, Nord", ti, a\u00a0\n, tao, b\n'],
    ['a space before a quoted value', 'did, role, name\na, ti, "École, Nord"\nb, tao,\n'],
    ['a code fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ['numbered rows', ',did,role,name\n0,a,ti,"École, Nord"\n1,b,tao,\n'],
    ['hints in headings', 'did*,Role:,Name (optional)\na,ti,"École, Nord"\nb,tao,\n'],
    ['empty columns', ',did,role,name,,\n,a,ti,"École, Nord",,\n,b,tao,,,\n'],
  ])('reads %s', (_name, content) => expect(cells(content)).toEqual(EXPECTED));

  it('names the encoding as the fault of UTF-16 without a mark', () => {
    expect(() => read(Buffer.from(CLEAN, 'utf16le'))).toThrow(
      expect.objectContaining(refusal('TABLE_UNREADABLE', 'UTF-16')),
    );
  });

  it('numbers rows by the line on which they start', () => {
    expect(read('Title\n\ndid,role,name\na,ti,"two\nlines"\n\nb,ti\n').rows.map(({ line }) => line)).toEqual([4, 7]);
  });

  it('marks a row that has more cells than the header', () => {
    expect(read('did,name,role\na,École, Nord,ti\n').rows[0]!.fault).toMatch(/more cells/);
  });

  it.each([
    ['did,,role\na,,ti\nb,revoked,ti\n', 'B'],
    ['did,role,,\na,ti,,\nb,ti,,2030-01-01\n', 'D'],
    [',did,role\n,a,ti\nx,b,ti\n', 'A'],
  ])('marks a row that fills a column without a heading (%#)', (content, letter) => {
    const faults = read(content).rows.map(({ fault }) => fault);
    expect(faults).toEqual([undefined, expect.stringContaining(`Column ${letter} is filled in but has no heading`)]);
  });

  it.each([
    ['', refusal('TABLE_UNREADABLE', 'empty')],
    ['did,name\na,b\n', refusal('TABLE_UNREADABLE', /no column .*role/)],
    ['did,role,Role\n', refusal('TABLE_UNREADABLE', /two columns .*role/)],
    ['did,role\na,ti\nb,"ti\nc,ti\n', refusal('TABLE_UNREADABLE', 'Line 3')],
    ['PK\x03\x04', refusal('TABLE_UNREADABLE', 'workbook')],
    [`did,role\n${'a,ti\n'.repeat(101)}`, refusal('LIMIT_EXCEEDED', '100 rows')],
  ])('explains what is wrong (%#)', (content, refused) =>
    expect(() => read(content)).toThrow(expect.objectContaining(refused)),
  );

  it('reads back a cell that an export kept from running as a formula', () => {
    expect(cells(csvFile(['did', 'role', 'name'], [['a', 'ti', '=1+1']]))[0]!.name).toBe('=1+1');
  });

  it('gives a table or an explained error for any text', () => {
    const pieces = fc.constantFrom('did', 'role', ',', ';', '"', '\n', '\t', ' ', 'x', 'sep=', '\0', '\r');
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 30 }), fc.boolean(), (parts, headed) => {
        try {
          expect(read((headed ? 'did,role\n' : '') + parts.join('')).columns).toContain('did');
        } catch (error) {
          expect(error).toBeInstanceOf(TrustdeskError);
        }
      }),
    );
  });
});

describe('dateReader', () => {
  it.each([
    '2027-03-31',
    '2027/3/31',
    '20270331',
    '31.03.2027',
    '31/03/2027',
    '3/31/27',
    '31-Mar-27',
    '31 March 2027',
    'March 31, 2027',
    '46477',
    '2027-03-31 00:00:00',
    '3/31/2027 12:00 AM',
  ])('reads %s as a day', (text) => expect(dateReader()(text)).toEqual({ iso: '2027-03-31' }));

  it('gives a two-digit year a century only where the other one makes no sense', () => {
    const now = new Date('2027-01-01');
    const [asEnd, asClaim] = [dateReader([], { now }), dateReader([], { now, mayBePast: true })];
    const ambiguous = { fault: expect.stringContaining('either century') };
    expect(['30.06.98', '30-Jun-98', '30.06.35'].map(asEnd)).toEqual([ambiguous, ambiguous, { iso: '2035-06-30' }]);
    expect(['30.06.98', '30.06.35', '30.06.24'].map(asClaim)).toEqual([ambiguous, ambiguous, { iso: '2024-06-30' }]);
  });

  it('keeps a time, in UTC', () => {
    expect(dateReader()('2027-03-31T14:30:00+02:00')).toEqual({ iso: '2027-03-31T12:30:00Z' });
    expect(dateReader()('31/03/2027 2:30 PM')).toEqual({ iso: '2027-03-31T14:30:00Z' });
  });

  it('takes the order of day and month from the column, and never guesses it', () => {
    expect(dateReader(['13/04/2027'])('03/04/2027')).toEqual({ iso: '2027-04-03' });
    expect(dateReader(['04/13/2027'])('03/04/2027')).toEqual({ iso: '2027-03-04' });
    for (const column of [[], ['13/04/2027', '04/13/2027']]) {
      expect(dateReader(column)('03/04/2027')).toEqual({ fault: expect.stringContaining('day first or month first') });
    }
  });

  it.each(['2027-02-30', '31/13/2027', 'soon', '2027', '1 Foo 2027', '2027-03-31 25:00'])('refuses %s', (text) =>
    expect(dateReader()(text)).toHaveProperty('fault'),
  );
});
