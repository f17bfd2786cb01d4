import type { ValidateFunction } from 'ajv';
import { LRUCache } from 'lru-cache';
import { messageOf } from '@shared/errors/index';
import type { JsonObject } from '@trust/records';
import { schemaIdOf } from '@trust/schemas/ids';
import type { Sandbox } from '../sandbox';
import { insist, Rejection } from './signature';

const validators = new LRUCache<string, Promise<ValidateFunction>>({ max: 64 });

/** Whatever host the URL names, the answer comes from the sandbox's own registry. */
export function registeredSchema(sandbox: Sandbox, url: string): JsonObject {
  const text = sandbox.visible.schemas.latestText(schemaIdOf(url) ?? '');
  insist(text, `Unable to download schema "${url}". Error: Request failed with status code 404`);
  return JSON.parse(text) as JsonObject;
}

async function compile(sandbox: Sandbox, url: string): Promise<ValidateFunction> {
  const [{ Ajv2020 }, { default: addFormats }] = await Promise.all([import('ajv/dist/2020.js'), import('ajv-formats')]);
  const loadSchema = async (reference: string) => registeredSchema(sandbox, reference);
  const ajv = new Ajv2020({ strict: false, validateSchema: false, logger: false, loadSchema });
  addFormats(ajv);
  return ajv.compileAsync(registeredSchema(sandbox, url));
}

export async function requireSchema(sandbox: Sandbox, url: string, vc: JsonObject): Promise<void> {
  const revisionId = sandbox.visible.schemas.latestRevisionId(schemaIdOf(url) ?? '') ?? url;
  const compiling = validators.get(revisionId) ?? compile(sandbox, url);
  validators.set(revisionId, compiling);
  const validate = await compiling.catch((error: unknown) => {
    validators.delete(revisionId);
    throw new Rejection(messageOf(error));
  });
  const [fault] = validate(vc) ? [] : (validate.errors ?? []);
  insist(!fault, `Invalid EBSI Verifiable Attestation: ${fault?.instancePath} ${fault?.message}`);
}
