import type { BatchRow } from '@shared/api/verify';
import type { Page } from '@shared/registry';
import type { Report, Verdict } from '@shared/report';
import { fold } from '@shared/text';
import { openDatabase, type Database } from './database';
import { filterWords } from './mirror/words';

export interface RowSelection {
  verdict?: Verdict;
  text?: string;
}

const SELECTED = `FROM result LEFT JOIN name USING (issuer) WHERE (:verdict IS NULL OR verdict = :verdict)
  AND NOT EXISTS (SELECT 1 FROM json_each(:words) WHERE instr(searchable || coalesce(name, ''), value) = 0)`;

/** The reports of one batch, in a scratch file, so that a large one is paged and not held in memory. */
export class VerifiedBatch {
  readonly #database: Database;
  #count = 0;

  /** `namer` gives what the console calls an issuer at present. */
  constructor(
    readonly file: string,
    private readonly namer: () => (did: string) => { name?: string },
  ) {
    this.#database = openDatabase(file, { durable: false });
    this.#database.exec(`
      CREATE TABLE result (position INTEGER PRIMARY KEY, verdict TEXT NOT NULL, issuer TEXT, searchable TEXT NOT NULL, row TEXT NOT NULL) STRICT;
      CREATE TABLE name (issuer TEXT PRIMARY KEY, name TEXT NOT NULL) STRICT;
      CREATE TABLE report (position INTEGER PRIMARY KEY, json TEXT NOT NULL) STRICT`);
  }

  add(reports: readonly { json: string }[]): void {
    const addResult = this.#database.prepare('INSERT INTO result VALUES (?, ?, ?, ?, ?)');
    const addReport = this.#database.prepare('INSERT INTO report VALUES (?, ?)');
    this.#database.transaction(() => {
      for (const { json } of reports) {
        const row = rowOf(this.#count++, JSON.parse(json) as Report);
        const searchable = fold([row.verdict, row.source, row.issuer, row.types, row.code, row.summary, ''].join('\n'));
        addResult.run(row.index, row.verdict, row.issuer, searchable, JSON.stringify(row));
        addReport.run(row.index, json);
      }
    })();
  }

  page(selection: RowSelection, offset: number, limit: number): Page<BatchRow> {
    const parameters = this.#parametersOf(selection);
    const total = this.#database.prepare<[object], number>(`SELECT count(*) ${SELECTED}`).pluck().get(parameters) ?? 0;
    return {
      total,
      items: this.#rows(`ORDER BY position LIMIT :limit OFFSET :offset`, { ...parameters, offset, limit }),
    };
  }

  /** Every selected row, some thousands at a time. */
  *portions(selection: RowSelection): Generator<BatchRow[]> {
    const parameters = this.#parametersOf(selection);
    for (let after = -1; ;) {
      const rows = this.#rows('AND position > :after ORDER BY position LIMIT 2000', { ...parameters, after });
      const last = rows.at(-1);
      if (!last) return;
      after = last.index;
      yield rows;
    }
  }

  report(index: number): Report | undefined {
    const json = this.#database
      .prepare<[number], string>('SELECT json FROM report WHERE position = ?')
      .pluck()
      .get(index);
    return json === undefined ? undefined : (JSON.parse(json) as Report);
  }

  close(): void {
    this.#database.close();
  }

  #parametersOf({ verdict, text }: RowSelection): object {
    const words = filterWords(text);
    if (words.length > 0) this.#nameIssuers();
    return { verdict: verdict ?? null, words: JSON.stringify(words) };
  }

  #nameIssuers(): void {
    const nameOf = this.namer();
    const issuers = this.#database.prepare<[], string>('SELECT DISTINCT issuer FROM result WHERE issuer NOT NULL');
    const add = this.#database.prepare('INSERT OR REPLACE INTO name VALUES (?, ?)');
    this.#database.transaction(() => {
      for (const did of issuers.pluck().all()) add.run(did, fold(nameOf(did).name ?? ''));
    })();
  }

  #rows(rest: string, parameters: object): BatchRow[] {
    const rows = this.#database.prepare<[object], string>(`SELECT row ${SELECTED} ${rest}`).pluck().all(parameters);
    return rows.map((row) => JSON.parse(row) as BatchRow);
  }
}

function rowOf(index: number, report: Report): BatchRow {
  const {
    source = '',
    verdict,
    format,
    issuer = null,
    code = null,
    summary,
    cause = null,
    actor = null,
    nextStep = null,
  } = report;
  const described = report.credentials.length > 0 ? report.credentials : [report];
  const types = new Set(described.flatMap((credential) => credential.types.at(-1) ?? []));
  return {
    index,
    source,
    verdict,
    format,
    issuer,
    types: [...types].join(', '),
    code,
    summary,
    cause,
    actor,
    nextStep,
  };
}
