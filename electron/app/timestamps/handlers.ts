import { timestampIdOf } from '@ebsi/timestamps/ids';
import type { timestampsApi } from '@shared/api/timestamps';
import { notMirrored, refreshed } from '../copies/refresh';
import type { Handlers } from '../handlers';
import { findIdentity } from '../identities/find-identity';
import { addTimestamps } from './add-timestamps';
import { anchorJournal } from './anchor-journal';
import { changeAlgorithm } from './change-algorithm';
import { changeRecord } from './change-record';
import { checkFiles } from './check-files';
import { listRecords, showRecord } from './copy-record';
import { copyAlgorithms, fileNames, heldAlgorithms, TAGS, timestampDescriber, timestampShelf } from './copy-timestamp';
import { snapshotAnchor } from './snapshot-anchor';

export const handlers: Handlers<typeof timestampsApi> = {
  'timestamps.add': addTimestamps,
  'timestamps.check': checkFiles,
  'timestamps.anchorFile': async (...call) => (await import('./anchor-file')).anchorFile(...call),
  'timestamps.anchorJournal': anchorJournal,
  'timestamps.snapshotAnchor': snapshotAnchor,
  'timestamps.records': listRecords,
  'timestamps.record': showRecord,
  'timestamps.changeRecord': changeRecord,
  'timestamps.changeAlgorithm': changeAlgorithm,

  'timestamps.list'(context, { search = '', anchors, ...paging }) {
    const text = search.trim();
    const query = {
      tag: anchors ? TAGS.anchor : TAGS.shown,
      words: (findIdentity(context, text)?.did ?? text).split(/\s+/),
      orIds: text ? fileNames(context).hashesNamed(text).map(timestampIdOf) : [],
    };
    const shelf = timestampShelf(context);
    return { items: shelf.list({ ...query, ...paging }).map(timestampDescriber(context)), total: shelf.count(query) };
  },

  async 'timestamps.algorithms'(context, { offline }, task) {
    const reach = await refreshed(offline, () => copyAlgorithms(context, task));
    const items = heldAlgorithms(context);
    if (!items) throw notMirrored('the hash algorithms', reach);
    return { ...reach, items };
  },
};
