import { createHash } from 'node:crypto';
import { hasCode, messageOf } from '@shared/errors/index';
import { boundedCache, perObject } from '../cache';
import type { Evidence } from '../evidence';
import { refuseDeepNesting } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { schemaIdOf } from '../references';
import type { ValidatorStore } from '../verifier-options';
import { shown } from '../verify/findings';
import { instantiate, type Validator } from './instantiate';

export type LoadedValidator =
  | { state: 'ready'; validate: Validator }
  /** About a schema that this one refers to. */
  | { state: 'absent'; id: string }
  | { state: 'unavailable'; reason: string }
  | { state: 'unusable'; reason: string };

// Part of every stored validator's key: raise it when the generated code changes.
const GENERATION = 'ajv8-4';
const ROOT = 'urn:schema:root';

/** References to the registry are resolved by id, on this network, whichever host they name. */
const prepare = perObject((schema: JsonObject) => {
  refuseDeepNesting(schema, 'The schema');
  const references = new Set<string>();
  const text = JSON.stringify(schema, (name, value: unknown) => {
    if (name !== '$ref' || typeof value !== 'string' || value.startsWith('#')) return value;
    const id = schemaIdOf(value.replace(/#.*/s, ''));
    if (!id) return value;
    references.add(id);
    return `urn:schema:${id}${/#.*/s.exec(value)?.[0] ?? ''}`;
  });
  return { text, references: [...references], digest: createHash('sha256').update(text).digest('hex') };
});

const validators = boundedCache<Promise<LoadedValidator>>({ entries: 256 });
const selfContained = new WeakMap<JsonObject, LoadedValidator>();

/** What `loadValidator` gave for a schema that refers to no other, and so cannot change. */
export function knownValidator(schema: JsonObject): LoadedValidator | undefined {
  return selfContained.get(schema);
}

/** Compiles a schema with those that it refers to, once for each content. */
export async function loadValidator(
  schema: JsonObject,
  registry: Pick<Evidence, 'schema'>,
  store?: ValidatorStore,
): Promise<LoadedValidator> {
  try {
    const parts = new Map([[ROOT, prepare(schema)]]);
    let key = GENERATION;
    for (const [name, { references, digest }] of parts) {
      key += name === ROOT ? ` ${digest}` : ` ${name} ${digest}`;
      for (const id of references) {
        if (parts.has(`urn:schema:${id}`)) continue;
        if (parts.size > LIMITS.schemaReferences) {
          return { state: 'unusable', reason: `The schema refers to more than ${LIMITS.schemaReferences} others.` };
        }
        const answer = await registry.schema(id);
        if (answer.state !== 'found') return answer.state === 'absent' ? { state: 'absent', id } : answer;
        parts.set(`urn:schema:${id}`, prepare(answer.value));
      }
    }
    const loaded = await validators.remember(key, () =>
      build(parts, createHash('sha256').update(key).digest('hex'), store),
    );
    if (parts.size === 1) selfContained.set(schema, loaded);
    return loaded;
  } catch (error) {
    if (hasCode(error, 'LIMIT_EXCEEDED')) return { state: 'unusable', reason: error.message };
    throw error;
  }
}

async function build(
  parts: Map<string, { text: string }>,
  key: string,
  store?: ValidatorStore,
): Promise<LoadedValidator> {
  const stored = store?.get(key);
  const keep = store && ((text: string) => store.set(key, text));
  // Stored code that no longer runs is made again.
  const validate = stored === undefined ? undefined : await instantiate(stored, keep).catch(() => undefined);
  if (validate) return { state: 'ready', validate };
  try {
    const { generateValidator } = await import('./compile');
    const code = generateValidator(new Map([...parts].map(([name, { text }]) => [name, JSON.parse(text)])), ROOT);
    return { state: 'ready', validate: await instantiate(code, keep) };
  } catch (error) {
    const reason = hasCode(error, 'SCHEMA_UNUSABLE')
      ? error.message
      : `The schema cannot be applied: ${shown(messageOf(error))}.`;
    return { state: 'unusable', reason };
  }
}
