import { Buffer } from 'node:buffer';
import { Script } from 'node:vm';
import type { ErrorObject } from 'ajv';
import { TrustdeskError } from '@shared/errors/index';
import { LIMITS } from '../limits';
import { shown } from '../verify/findings';
import { describeMisfit } from './describe-misfit';
import { runtimeOf } from './runtime';

export interface SchemaFault {
  /** A dot path from the credential's root, such as `credentialSubject.eqfLevel`. */
  path: string;
  /** Such as "must be at most 8". It never quotes the value. */
  message: string;
  /** More claims could mend it. */
  isLack: boolean;
}

const LACKS = ['required', 'dependentRequired', 'dependencies', 'minItems', 'minProperties', 'contains'];

/** Gives the first fault, if any. Throws `SCHEMA_UNUSABLE` when the work passes its limit. */
export type Validator = (document: unknown) => SchemaFault | undefined;

/** No schema can put this into the code: ajv writes a schema's text as JSON, which escapes it. */
const BEFORE_BYTECODE = '\0';

interface Generated {
  (document: unknown): unknown;
  errors?: ErrorObject[];
}

function costOfScanning(value: unknown): number {
  if (typeof value === 'string') return value.length / 100;
  if (typeof value !== 'object' || value === null) return 0;
  return Array.isArray(value) ? value.length : Object.keys(value).length;
}

/**
 * Runs the code that ajv generated. After its first use, `keep` is given that code with V8's bytecode for it, which
 * spares the next process compiling it. Another V8 rejects the bytecode, and it is made again.
 */
export async function instantiate(text: string, keep?: (text: string) => void): Promise<Validator> {
  const [code = '', bytecode] = text.split(BEFORE_BYTECODE);
  let steps = 0;
  const spend = (cost: number, scanned?: unknown) => {
    if ((steps += cost + costOfScanning(scanned)) <= LIMITS.schemaSteps) return;
    throw new TrustdeskError('SCHEMA_UNUSABLE', 'Applying the schema to this credential takes too much work.');
  };

  const patterns = code.includes('compilePattern') ? await import('./patterns') : undefined;
  const module: { exports?: Generated } = {};
  const cachedData = bytecode ? Buffer.from(bytecode, 'base64') : undefined;
  const script = new Script(`(function (module, require, spend, compilePattern) {${code}\n})`, { cachedData });
  let isKept = script.cachedDataRejected === false;
  const run = script.runInThisContext() as (...parameters: unknown[]) => void;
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
    } finally {
      if (!isKept) keep?.(code + BEFORE_BYTECODE + script.createCachedData().toString('base64'));
      isKept = true;
    }
    // Of the alternatives that failed, the one that got furthest says most.
    const [error] = (generated.errors ?? []).toSorted((a, b) => b.instancePath.length - a.instancePath.length);
    return {
      path: shown((error?.instancePath ?? '').slice(1).replaceAll('/', '.')),
      message: error ? shown(describeMisfit(error)) : 'does not fit',
      isLack: LACKS.includes(error?.keyword ?? ''),
    };
  };
}
