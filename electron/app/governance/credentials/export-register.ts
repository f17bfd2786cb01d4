import type { Context } from '@app/workspace/context';
import { csvFile, csvRows, type Cell } from '@app/workspace/files/write-csv';
import type { JudgedCredential } from '@shared/credentials';
import { credentialPages, type RegisterQuery } from '../status/register';
import { credentialJudge } from './verdicts';

const COLUMNS: Record<string, (credential: JudgedCredential) => Cell> = {
  id: ({ id }) => id,
  issuer: ({ issuer }) => issuer.did,
  holder: ({ subject }) => subject,
  name: ({ subjectName }) => subjectName,
  type: ({ types }) => types.join(' '),
  issued: ({ issuedAt }) => issuedAt,
  expires: ({ expiresAt }) => expiresAt,
  state: ({ state }) => state,
  changed: ({ changedAt }) => changedAt,
  reason: ({ reason }) => reason,
  published: ({ published }) => published,
  list: ({ statusListId }) => statusListId,
  index: ({ statusIndex }) => statusIndex,
  verdict: ({ verdict }) => verdict,
};

export type ExportFormat = 'csv' | 'jwt';

/** The register as CSV, or its tokens one a line, a page at a time. */
export async function* registerText(
  context: Context,
  query: RegisterQuery,
  format: ExportFormat,
): AsyncGenerator<string> {
  const pages = credentialPages(context, query);
  if (format === 'jwt') {
    for (const rows of pages) yield rows.map(({ token }) => `${token}\n`).join('');
    return;
  }
  const judge = await credentialJudge(context);
  yield csvFile(Object.keys(COLUMNS), []);
  for (const rows of pages) {
    const judged = await Promise.all(rows.map(judge));
    yield csvRows(judged.map((row) => Object.values(COLUMNS).map((cell) => cell(row))));
  }
}
