import type { FileHandle } from '@shared/api/operation';
import type { IssuedCredential } from '@shared/credentials';
import type { Context } from '../context';
import { fileExchange } from '../files/exchange';
import { writeUserFile } from '../files/user-files';
import { csvFile, csvRows, type Cell } from '../files/write-csv';
import { credentialPages, describeCredentials, type RegisterQuery } from './register';

const COLUMNS: Record<string, (credential: IssuedCredential) => Cell> = {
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
};

export type ExportFormat = 'csv' | 'jwt';

/** The register as CSV, or its tokens one a line, a page at a time. */
export async function* registerText(
  context: Context,
  query: RegisterQuery,
  format: ExportFormat,
): AsyncGenerator<string> {
  if (format === 'csv') yield csvFile(Object.keys(COLUMNS), []);
  for (const rows of credentialPages(context, query)) {
    yield format === 'jwt'
      ? rows.map(({ token }) => `${token}\n`).join('')
      : csvRows(describeCredentials(context, rows).map((row) => Object.values(COLUMNS).map((cell) => cell(row))));
  }
}

export async function exportRegister(
  context: Context,
  query: RegisterQuery,
  format: ExportFormat,
): Promise<FileHandle> {
  const { handle, path } = fileExchange(context).reserve(`credentials.${format}`);
  await writeUserFile(path, registerText(context, query, format), { durable: false });
  return handle;
}
