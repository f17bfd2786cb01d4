import { createHmac, randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { Context } from '@app/workspace/context';
import { writeUserFile } from '@app/workspace/files/user-files';
import { sightingsIn, type CaseLogStatus, type Seen, type Sighting } from '@shared/case-log';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { Report } from '@shared/report';
import { CaseLogStore } from '@store/case-log';

export const CASE_LOG_FOLDER = 'case-log';

const OFF: CaseLogStatus = { on: false, entries: 0 };

const folderOf = ({ home }: Context): string => path.join(home, CASE_LOG_FOLDER);
const keyFileOf = (context: Context): string => path.join(folderOf(context), 'key');

export const isCaseLogOn = (context: Context): boolean => existsSync(keyFileOf(context));

/** It is opened for each use, since another process may turn it off. Undefined while it is off. */
function withLog<Result>(context: Context, use: (store: CaseLogStore, key: Uint8Array) => Result): Result | undefined {
  if (!isCaseLogOn(context)) return undefined;
  let store: CaseLogStore | undefined;
  try {
    store = new CaseLogStore(path.join(folderOf(context), 'log.db'));
    return use(store, readFileSync(keyFileOf(context)));
  } catch (cause) {
    throw new TrustdeskError('FILE_UNREADABLE', `The case log cannot be used: ${messageOf(cause)}`, {
      cause,
      remedy: 'Turn the case log off, which deletes it, and on again.',
    });
  } finally {
    store?.close();
  }
}

export const caseLogStatus = (context: Context): CaseLogStatus => withLog(context, (store) => store.status()) ?? OFF;

export async function startCaseLog(context: Context): Promise<CaseLogStatus> {
  if (!isCaseLogOn(context)) {
    stopCaseLog(context);
    mkdirSync(folderOf(context), { recursive: true, mode: 0o700 });
    await writeUserFile(keyFileOf(context), randomBytes(32));
  }
  return caseLogStatus(context);
}

export function stopCaseLog(context: Context): CaseLogStatus {
  rmSync(folderOf(context), { recursive: true, force: true });
  return OFF;
}

export function purgeCaseLog(context: Context, before?: string): CaseLogStatus & { purged: number } {
  const moment = before && new Date(before).toISOString();
  return withLog(context, (store) => ({ purged: store.purge(moment), ...store.status() })) ?? { purged: 0, ...OFF };
}

/** For each token, what the log knew of its parts before. Undefined while the log is off. */
export function noteSightings(context: Context, tokens: Sighting[][], isRepeat = false): Seen[][] | undefined {
  return withLog(context, (store, key) => {
    const hash = (kind: string, text: string) => createHmac('sha256', key).update(`${kind} ${text}`).digest();
    const hashed = tokens.map((parts) =>
      parts.map(({ part, digest, id, verdict }) => ({
        part,
        verdict,
        content: hash('content', digest),
        id: id ? hash('id', id) : null,
      })),
    );
    return store.add(hashed, context.now().toISOString(), isRepeat);
  });
}

/** Adds reports that were made with their content to the log, and gives them with `seen`. */
export function noteReports(context: Context, judged: readonly { json: string }[]): Report[] {
  const reports = judged.map(({ json }) => JSON.parse(json) as Report);
  const seen = noteSightings(context, reports.map(sightingsIn));
  return seen ? reports.map((report, index) => ({ ...report, seen: seen[index] })) : reports;
}
