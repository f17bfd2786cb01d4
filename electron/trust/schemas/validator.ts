import { hasCode } from '@shared/errors/index';
import type { Evidence } from '../evidence';
import { refuseDeepNesting } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import type { Compiled, CompiledSchemas, PreparedSchema } from '../schema-validator';
import { sha256 } from '../sha256';
import { overLimit, wordsOf } from '../words';
import { splitOffBase } from './embedded-base';
import { schemaIdOf } from './ids';

export type LoadedValidator =
  | Compiled
  /** About a schema that this one refers to. */
  | { state: 'absent'; id: string }
  | { state: 'unavailable'; reason: string };

const ROOT = 'urn:schema:root';

/** References to the registry are resolved by id, on this network, whichever host they name. */
function prepare(schema: JsonObject): PreparedSchema {
  refuseDeepNesting(schema, 'The schema');
  const references = new Set<string>();
  const text = JSON.stringify(schema, (name, value: unknown) => {
    if (name !== '$ref' || typeof value !== 'string' || value.startsWith('#')) return value;
    const id = schemaIdOf(value.replace(/#.*/s, ''));
    if (!id) return value;
    references.add(id);
    return `urn:schema:${id}${/#.*/s.exec(value)?.[0] ?? ''}`;
  });
  return { text, references: [...references], digest: sha256(text) };
}

/** Compiles a schema with those that it refers to, once for each content. */
export async function loadValidator(
  schema: JsonObject,
  registry: Pick<Evidence, 'schema'>,
  { prepared, validators }: CompiledSchemas,
): Promise<LoadedValidator> {
  const partOf = (one: JsonObject) => prepared.get(one) ?? (prepared.set(one, prepare(one)).get(one) as PreparedSchema);
  try {
    const parts = new Map([[ROOT, partOf(schema)]]);
    let key = '';
    for (const [name, { references, digest }] of parts) {
      key += name === ROOT ? digest : ` ${name} ${digest}`;
      for (const id of references) {
        if (parts.has(`urn:schema:${id}`)) continue;
        if (parts.size > LIMITS.schemaReferences)
          throw overLimit('The schema refers to', LIMITS.schemaReferences, 'others');
        const answer = await registry.schema(id);
        if (answer.state !== 'found') return answer.state === 'absent' ? { state: 'absent', id } : answer;
        parts.set(`urn:schema:${id}`, partOf(answer.value));
      }
    }
    return validators.remember(key, () => compileInHalves(schema, validators) ?? compile(parts));
  } catch (error) {
    if (hasCode(error, 'LIMIT_EXCEEDED')) return { state: 'unusable', reason: wordsOf(error) };
    throw error;
  }
}

function compileInHalves(schema: JsonObject, validators: CompiledSchemas['validators']): Promise<Compiled> | undefined {
  const [base, rest] = splitOffBase(schema)?.map(prepare) ?? [];
  if (!base || !rest) return undefined;
  const compiled = (half: PreparedSchema) => validators.remember(half.digest, () => compile(new Map([[ROOT, half]])));
  return Promise.all([compiled(base), compiled(rest)]).then(([first, second]) => {
    if (first.state !== 'ready') return first;
    if (second.state !== 'ready') return second;
    return { state: 'ready', validate: (document) => first.validate(document) ?? second.validate(document) };
  });
}

async function compile(parts: Map<string, { text: string }>): Promise<Compiled> {
  const hasPatterns = [...parts.values()].some(({ text }) => /"pattern(Properties)?"/.test(text));
  const [{ compileValidator }, patterns] = await Promise.all([
    import('./compile'),
    hasPatterns ? import('./patterns') : undefined,
  ]);
  try {
    const schemas = new Map([...parts].map(([name, { text }]) => [name, JSON.parse(text) as JsonObject]));
    return { state: 'ready', validate: compileValidator(schemas, patterns?.compilePattern) };
  } catch (error) {
    return { state: 'unusable', reason: wordsOf(error) };
  }
}
