import { z } from 'zod';
import { annotations } from '@app/mirror/names/naming';
import { recordKind, type RecordKind } from '@app/workspace/stores/record-kind';

export const annotationKind = (field: 'name' | 'note'): RecordKind =>
  recordKind({
    title: `The ${field} of`,
    shape: z.string(),
    read: (context) =>
      annotations(context)
        .list()
        .flatMap((annotation): [string, string][] => (annotation[field] ? [[annotation.did, annotation[field]]] : [])),
    write: (context, did, text) => annotations(context).set(did, { [field]: text }),
    remove: (context, did) => annotations(context).set(did, { [field]: '' }),
  });
