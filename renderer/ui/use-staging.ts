import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import { stageFile, useAction } from '../api';

const AT_ONCE = 4;
const byName = new Intl.Collator('en', { numeric: true });

/** Hands the user's files to the main process, in the order of their names. */
export function useStaging(onStaged: (files: [FileHandle, ...FileHandle[]]) => void) {
  const staging = useAction(async (_call, choose: () => File[] | Promise<File[]>) => {
    const files = (await choose()).sort((a, b) => byName.compare(a.name, b.name));
    let cancelled = false;
    staging.cancel = () => (cancelled = true);
    const handles: FileHandle[] = [];
    while (handles.length < files.length && !cancelled) {
      if (handles.length > 0)
        staging.progress = { message: 'Opening files', done: handles.length, total: files.length };
      handles.push(...(await Promise.all(files.slice(handles.length, handles.length + AT_ONCE).map(stageFile))));
    }
    if (cancelled) return;
    const [first, ...others] = handles;
    if (!first)
      throw new TrustdeskError('FILE_UNREADABLE', 'There is no file in what you chose.', { remedy: 'Choose again.' });
    onStaged([first, ...others]);
  });
  return staging;
}
