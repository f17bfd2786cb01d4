import { createHash } from 'node:crypto';
import { compileFunction } from 'node:vm';
import { hasCode, messageOf, TrustdeskError } from '@shared/errors/index';
import { boundedCache, perObject } from '../cache';
import type { Evidence } from '../evidence';
import { refuseDeepNesting } from '../json';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import { schemaIdOf } from '../registry-urls';
import type { ValidatorStore } from '../verifier-options';
import { shown } from '../verify/findings';
import { runtimeOf } from './runtime';

export interface SchemaFault {
  /** A dot path from the credential's root, such as `credentialSubject.eqfLevel`. */
  path: string;
  /** Such as "must be <= 8". It never quotes the value. */
  message: string;
  /** More claims could mend it. */
  isLack: boolean;
}

const LACKS = ['required', 'dependentRequired', 'dependencies', 'minItems', 'minProperties', 'contains'];

/** Gives the first fault, if any. Throws `SCHEMA_UNUSABLE` when the work passes its limit. */
export type Validator = (document: unknown) => SchemaFault | undefined;

export type LoadedValidator =
  | { state: 'ready'; validate: Validator }
  /** About a schema that this one refers to. */
  | { state: 'absent'; id: string }
  | { state: 'unavailable'; reason: string }
  | { state: 'unusable'; reason: string };

// Part of every stored validator's key: raise it when the generated code changes.
const GENERATION = 'ajv8-3';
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
    return await validators.remember(key, () => build(parts, createHash('sha256').update(key).digest('hex'), store));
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
  // Stored code that no longer runs is made again.
  const validate = stored === undefined ? undefined : await instantiate(stored).catch(() => undefined);
  if (validate) return { state: 'ready', validate };
  try {
    const { generateValidator } = await import('./compile');
    const code = generateValidator(new Map([...parts].map(([name, { text }]) => [name, JSON.parse(text)])), ROOT);
    const fresh = await instantiate(code);
    store?.set(key, code);
    return { state: 'ready', validate: fresh };
  } catch (error) {
    const reason = hasCode(error, 'SCHEMA_UNUSABLE')
      ? error.message
      : `The schema cannot be applied: ${shown(messageOf(error))}.`;
    return { state: 'unusable', reason };
  }
}

interface Generated {
  (document: unknown): unknown;
  errors?: { instancePath: string; keyword: string; message?: string; params: { additionalProperty?: string } }[];
}

function costOfScanning(value: unknown): number {
  if (typeof value === 'string') return value.length / 100;
  if (typeof value !== 'object' || value === null) return 0;
  return Array.isArray(value) ? value.length : Object.keys(value).length;
}

async function instantiate(code: string): Promise<Validator> {
  let steps = 0;
  const spend = (cost: number, scanned?: unknown) => {
    if ((steps += cost + costOfScanning(scanned)) <= LIMITS.schemaSteps) return;
    throw new TrustdeskError('SCHEMA_UNUSABLE', 'Applying the schema to this credential takes too much work.');
  };

  const patterns = code.includes('compilePattern') ? await import('./patterns') : undefined;
  const module: { exports?: Generated } = {};
  const run = compileFunction(code, ['module', 'require', 'spend', 'compilePattern']);
  run(module, runtimeOf(spend), spend, (source: string) => patterns?.compilePattern(source, spend));
  const generated = module.exports;
  if (typeof generated !== 'function') throw new Error('no validator came out');

  return (document) => {
    steps = 0;
    try {
      if (generated(document) === true) return undefined;
    } catch (cause) {
      if (cause instanceof TrustdeskError) throw cause;
      throw new TrustdeskError('SCHEMA_UNUSABLE', 'The schema refers to itself without end.', { cause });
    }
    // Of the alternatives that failed, the one that got furthest says most.
    const [error] = (generated.errors ?? []).toSorted((a, b) => b.instancePath.length - a.instancePath.length);
    const extra = error?.params.additionalProperty;
    return {
      path: shown((error?.instancePath ?? '').slice(1).replaceAll('/', '.')),
      message: shown(`${error?.message ?? 'does not fit'}${extra === undefined ? '' : ` (${extra})`}`),
      isLack: LACKS.includes(error?.keyword ?? ''),
    };
  };
}
