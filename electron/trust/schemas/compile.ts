import { _, Ajv, type Options } from 'ajv';
import addFormats from 'ajv-formats';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import standaloneCode from 'ajv/dist/standalone/index.js';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { JsonObject } from '../records';
import { shown } from '../verify/findings';

// The code that comes out calls `compilePattern` and `spend`, which instantiate.ts supplies.
const pattern = Object.assign((source: string) => ({ test: () => true, toString: () => source }), {
  code: 'compilePattern',
});

const OPTIONS: Options = {
  strict: false,
  logger: false,
  meta: false,
  validateSchema: false,
  inlineRefs: false,
  ownProperties: true,
  code: { source: true, regExp: pattern, optimize: false },
};

// The formats of JSON Schema itself. The package's others include one whose expression can hang.
const FORMATS = [
  ...['date', 'time', 'date-time', 'duration', 'uri', 'uri-reference', 'uri-template', 'email', 'hostname'],
  ...['ipv4', 'ipv6', 'regex', 'uuid', 'json-pointer', 'relative-json-pointer'],
] as Parameters<typeof addFormats>[1];

function ajvFor({ $schema: draft }: JsonObject): Ajv {
  if (draft === undefined || String(draft).includes('/2020-12/')) return new Ajv2020(OPTIONS);
  if (String(draft).includes('/2019-09/')) return new Ajv2019(OPTIONS);
  if (/\/draft-0[67]\//.test(String(draft))) return new Ajv(OPTIONS);
  throw new Error(`its draft, ${shown(draft)}, is not supported`);
}

/** Keywords that go through the whole of a value. */
const SCANNING =
  /^((min|max)(Length|Properties)|format|contains|(unique|unevaluated|additional)?[iI]tems|propertyNames|(additional|pattern|unevaluated)Properties)$/;

/** References that each name the next twice take exponential time, and long lists multiply, so each keyword has a cost. */
function chargeForKeywords(ajv: Ajv): void {
  for (const keyword of Object.keys(ajv.RULES.all)) {
    const definition = ajv.getKeyword(keyword);
    if (typeof definition !== 'object' || !('code' in definition)) continue;
    const generate = definition.code;
    definition.code = (context, ruleType) => {
      const { schema, data, gen } = context;
      const entries = typeof schema === 'object' && schema !== null ? Object.keys(schema).length : 0;
      const cost = 1 + Math.floor(entries / 8);
      gen.code(SCANNING.test(keyword) ? _`spend(${cost}, ${data})` : _`spend(${cost})`);
      generate(context, ruleType);
    };
  }
}

/** ajv copies each `$id` into a comment in the code, so one that ends the comment would be run. */
function withHarmlessIds(schema: JsonObject): JsonObject {
  JSON.stringify(schema, (name, value: unknown) => {
    if (name === '$id' && JSON.stringify(value).includes('*/')) throw new Error('an $id in it is not a URI');
    return value;
  });
  return schema;
}

/** The source of a module that validates against `schemas[root]`. Keys are what `$ref`s name. Throws `SCHEMA_UNUSABLE`. */
export function generateValidator(schemas: Map<string, JsonObject>, root: string): string {
  try {
    const ajv = ajvFor(schemas.get(root) ?? {});
    addFormats(ajv, FORMATS);
    chargeForKeywords(ajv);
    for (const [key, schema] of schemas) ajv.addSchema(withHarmlessIds(schema), key);
    const validate = ajv.getSchema(root);
    // An asynchronous validator returns a promise, which would pass for "true".
    if (!validate || '$async' in validate) throw new Error('it is asynchronous');
    return standaloneCode(ajv, validate);
  } catch (cause) {
    throw new TrustdeskError('SCHEMA_UNUSABLE', `The schema cannot be applied: ${shown(messageOf(cause))}.`, { cause });
  }
}
