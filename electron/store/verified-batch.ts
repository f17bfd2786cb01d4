import type { BatchRow } from '@shared/api/verify';
import type { Page } from '@shared/registry';
import type { Report, Verdict } from '@shared/report';
import { filterFor } from '@shared/text';
import { openDatabase, type Database } from './database';

export interface RowSelection {
  verdict?: Verdict;
  text?: string;
}

const SELECTED = `FROM result WHERE (:verdict IS NULL OR verdict = :verdict)
  AND (:found IS NULL OR position IN (SELECT value FROM json_each(:found)))`;
const DIDS = /did:[\w.%:-]*\w/g;

/** The reports of one batch, in a scratch file, so that a large one is paged and not held in memory. */
export class VerifiedBatch {
  readonly #database: Database;
  #count = 0;
  #last: { text: string; found: string } | undefined;

  /** `namer` gives what the console calls a DID at present. */
  constructor(
    readonly file: string,
    private readonly namer: () => (did: string) => { name?: string },
  ) {
    this.#database = openDatabase(file, { durable: false });
    this.#database.exec(`
      CREATE TABLE result (position INTEGER PRIMARY KEY, verdict TEXT NOT NULL, searchable TEXT NOT NULL, row TEXT NOT NULL) STRICT;
      CREATE TABLE report (position INTEGER PRIMARY KEY, json TEXT NOT NULL) STRICT`);
  }

  add(reports: readonly { json: string }[]): void {
    const addResult = this.#database.prepare('INSERT INTO result VALUES (?, ?, ?, ?)');
    const addReport = this.#database.prepare('INSERT INTO report VALUES (?, ?)');
    this.#database.transaction(() => {
      for (const { json } of reports) {
        const row = rowOf(this.#count++, JSON.parse(json) as Report);
        const searchable = [row.verdict, row.source, row.from, row.types, row.code, row.summary].join('\n');
        addResult.run(row.index, row.verdict, searchable, JSON.stringify(row));
        addReport.run(row.index, json);
      }
    })();
  }

  page(selection: RowSelection, offset: number, limit: number): Page<BatchRow> {
    const parameters = this.#parametersOf(selection, offset > 0);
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

  #parametersOf({ verdict, text }: RowSelection, isFurtherPage = false): object {
    if (text && !(isFurtherPage && this.#last?.text === text)) {
      const [matches, nameOf] = [filterFor(text), this.namer()];
      const rows = this.#database.prepare<[], [number, string]>('SELECT position, searchable FROM result').raw();
      const found: number[] = [];
      for (const [position, shown] of rows.iterate())
        if (matches(shown, ...(shown.match(DIDS) ?? []).map((did) => nameOf(did).name))) found.push(position);
      this.#last = { text, found: JSON.stringify(found) };
    }
    return { verdict: verdict ?? null, found: text ? this.#last?.found : null };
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
    from: described[0]?.issuer ?? null,
    types: [...types].join(', '),
    code,
    summary,
    cause,
    actor,
    nextStep,
  };
}
