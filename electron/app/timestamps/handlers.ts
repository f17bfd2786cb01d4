import {
  copyAlgorithms,
  fileNames,
  heldAlgorithms,
  TAGS,
  timestampCopies,
  timestampDescriber,
} from '@app/mirror/copies/copy-timestamp';
import { notMirrored, refreshed } from '@app/mirror/copies/refresh';
import type { Handlers } from '@app/workspace/context';
import { findIdentity } from '@app/workspace/stores/identities';
import { timestampIdOf } from '@ebsi/timestamps/ids';
import type { timestampsApi } from '@shared/api/timestamps';
import { addTimestamps, stampRegister } from './add-timestamps';
import { anchorFile, anchorJournal, snapshotAnchor } from './anchoring';
import { changeAlgorithm } from './change-algorithm';
import { changeRecord } from './change-record';
import { checkFiles } from './check-files';
import { listRecords, showRecord } from './copy-record';
import { syncCopies } from './sync-copies';

export const handlers: Handlers<typeof timestampsApi> = {
  'timestamps.add': addTimestamps,
  'timestamps.check': checkFiles,
  'timestamps.anchorFile': anchorFile,
  'timestamps.anchorJournal': anchorJournal,
  'timestamps.snapshotAnchor': snapshotAnchor,
  'timestamps.records': listRecords,
  'timestamps.record': showRecord,
  'timestamps.changeRecord': changeRecord,
  'timestamps.changeAlgorithm': changeAlgorithm,
  'timestamps.stampRegister': stampRegister,
  'copies.sync': syncCopies,

  'timestamps.list'(context, { search = '', anchors, ...paging }) {
    const text = search.trim();
    const query = {
      tag: anchors ? TAGS.anchor : TAGS.shown,
      words: (findIdentity(context, text)?.did ?? text).split(/\s+/),
      orIds: text ? fileNames(context).hashesNamed(text).map(timestampIdOf) : [],
    };
    const copyTable = timestampCopies(context);
    return {
      items: copyTable.list({ ...query, ...paging }).map(timestampDescriber(context)),
      total: copyTable.count(query),
    };
  },

  async 'timestamps.algorithms'(context, { offline }, task) {
    const reach = await refreshed(offline, () => copyAlgorithms(context, task));
    const items = heldAlgorithms(context);
    if (!items) throw notMirrored('the hash algorithms', reach);
    return { ...reach, items };
  },
};
