import { ebsiReader } from '@app/mirror/clients';
import { openEvidence } from '@app/mirror/evidence/open-evidence';
import { mirrorOf } from '@app/mirror/mirror-database';
import type { Context, Task } from '@app/workspace/context';
import { fileExchange } from '@app/workspace/files/exchange';
import { mapFew } from '@app/workspace/map-few';
import { schemaUrl } from '@ebsi/references';
import type { SchemaDetail, SchemaSummary } from '@shared/api/schemas';
import { hasCode } from '@shared/errors/index';
import type { Json } from '@shared/review';
import type { Evidence } from '@trust/evidence';
import { textOf } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { multibaseSchemaId, normaliseSchemaId } from '@trust/schemas/ids';
import { fieldsOf, readSchemaId, requireSchema } from './open-schema';

const REUSE_MS = 30_000;

export const schemaEvidence = (context: Context, offline = false): Promise<Evidence> =>
  openEvidence(context, { offline, reuseMs: REUSE_MS });

export function summaryOf(id: string, schema: JsonObject | undefined): SchemaSummary {
  const [title, description] = [textOf(schema?.title)?.slice(0, 200), textOf(schema?.description)?.slice(0, 1000)];
  return { id, multibaseId: multibaseSchemaId(id), title, description };
}

async function schemaIds(context: Context, signal: AbortSignal): Promise<{ ids: string[]; offline: boolean }> {
  try {
    const listed = await ebsiReader(context).schemaIds({ signal });
    return { ids: listed.flatMap((id) => normaliseSchemaId(id) ?? []), offline: false };
  } catch (error) {
    if (!hasCode(error, 'NETWORK_UNAVAILABLE')) throw error;
    const ids = mirrorOf(context)
      .records.ofDid('schema', '')
      .flatMap(({ item, value }) => (value ? [item] : []));
    if (ids.length === 0) throw error;
    return { ids, offline: true };
  }
}

export async function listSchemas(context: Context, task: Task): Promise<{ items: SchemaSummary[]; offline: boolean }> {
  const { ids, offline } = await schemaIds(context, task.signal);
  const evidence = await schemaEvidence(context, offline);
  let done = 0;
  const items = await mapFew(ids, async (id) => {
    task.signal.throwIfAborted();
    const answer = await evidence.schema(id);
    task.progress({ message: 'Reading the schemas', done: ++done, total: ids.length });
    return summaryOf(id, answer.state === 'found' ? answer.value : undefined);
  });
  const untitledLast = ({ title }: SchemaSummary): number => Number(title === undefined);
  items.sort((a, b) => untitledLast(a) - untitledLast(b) || (a.title ?? '').localeCompare(b.title ?? '', 'en'));
  return { items, offline };
}

export async function showSchema(context: Context, written: string): Promise<SchemaDetail> {
  const id = readSchemaId(written);
  let evidence = await schemaEvidence(context);
  if ((await evidence.schema(id)).state === 'unavailable') {
    const mirror = await schemaEvidence(context, true);
    if ((await mirror.schema(id)).state === 'found') evidence = mirror;
  }
  const schema = await requireSchema(evidence, id);
  return {
    ...summaryOf(id, schema),
    url: schemaUrl(context.network, id),
    schema: schema as Json,
    fields: await fieldsOf(evidence, schema),
    file: await fileExchange(context).offer(`${multibaseSchemaId(id)}.json`, `${JSON.stringify(schema, null, 2)}\n`),
  };
}
