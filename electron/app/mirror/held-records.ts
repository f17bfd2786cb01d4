import type { Context } from '@app/workspace/context';
import type { Memory } from '@ebsi/absence';
import { orNothing } from '@shared/errors';
import type { RecordReader } from '@store/mirror/record-reader';
import { recordKey } from '@store/mirror/records';
import { normaliseSchemaId } from '@trust/schemas/ids';
import { mirrorOf } from './mirror-database';
import { recorder } from './recorder';

/** What the mirror has seen, against which the reader holds a node's word. */
export function heldRecords(context: Context): Memory {
  // A damaged mirror costs no verdict: the reader then confirms as it does at a first contact.
  const ask = <Answer>(question: (records: RecordReader) => Answer): Answer | false =>
    orNothing(() => question(mirrorOf(context).records)) ?? false;
  return {
    exists({ kind, did, item }) {
      recorder(context).flush();
      return ask((records) => {
        if (kind === 'attribute') return records.attributeIdOf(did, item) !== undefined;
        if (kind === 'schema') return records.wasEverPresent(recordKey(kind, '', normaliseSchemaId(item) ?? item));
        const kinds = kind === 'did' ? (['did', 'did-at'] as const) : (['issuer', 'attribute'] as const);
        return kinds.some((held) => records.wasEverPresent(recordKey(held, did)));
      });
    },
    attributeIds(did) {
      recorder(context).flush();
      return ask((records) => records.ofDid('attribute', did).map(({ item }) => item)) || [];
    },
    sawRevoked: (did, id) =>
      ask((records) => {
        const held = records.get(recordKey('attribute', did, records.attributeIdOf(did, id) ?? id));
        return held?.value?.issuerType === 'Revoked';
      }),
  };
}
