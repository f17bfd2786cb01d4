import { _, Ajv, type Options, type ValidateFunction } from 'ajv';
import addFormats from 'ajv-formats';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import deepEqual from 'ajv/dist/runtime/equal.js';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import { LIMITS } from '../limits';
import type { JsonObject } from '../records';
import type { Validator } from '../schema-validator';
import { messageAndFacts, says, shown, WordedError } from '../words';
import { describeMisfit } from './describe-misfit';
import type { compilePattern } from './patterns';

type Spend = (cost: number, scanned?: unknown) => void;

const LACKS = ['required', 'dependentRequired', 'dependencies', 'minItems', 'minProperties', 'contains'];

const OPTIONS: Options = {
  strict: false,
  logger: false,
  meta: false,
  validateSchema: false,
  inlineRefs: false,
  ownProperties: true,
  messages: false,
};

// The formats of JSON Schema itself. The package's others include one whose expression can hang.
const FORMATS = [
  ...['date', 'time', 'date-time', 'duration', 'uri', 'uri-reference', 'uri-template', 'email', 'hostname'],
  ...['ipv4', 'ipv6', 'regex', 'uuid', 'json-pointer', 'relative-json-pointer'],
] as Parameters<typeof addFormats>[1];

function ajvFor({ $schema: draft }: JsonObject, options: Options): Ajv {
  if (draft === undefined || String(draft).includes('/2020-12/')) return new Ajv2020(options);
  if (String(draft).includes('/2019-09/')) return new Ajv2019(options);
  if (/\/draft-0[67]\//.test(String(draft))) return new Ajv(options);
  throw new Error(`its draft, ${shown(draft)}, is not supported`);
}

/** Keywords that go through the whole of a value. */
const SCANNING =
  /^((min|max)(Length|Properties)|format|contains|(unique|unevaluated|additional)?[iI]tems|propertyNames|(additional|pattern|unevaluated)Properties)$/;

/** References that each name the next twice take exponential time, and long lists multiply, so each keyword has a cost. */
function chargeForKeywords(ajv: Ajv, spend: Spend, explains: boolean): void {
  // `uniqueItems` compares every pair.
  const equal = deepEqual as unknown as (a: unknown, b: unknown) => boolean;
  ajv.scope.value('func', { key: equal, ref: (a: unknown, b: unknown) => (spend(1), equal(a, b)) });
  for (const keyword of Object.keys(ajv.RULES.all)) {
    const definition = ajv.getKeyword(keyword);
    if (typeof definition !== 'object' || !('code' in definition)) continue;
    const generate = definition.code;
    definition.code = (context, ruleType) => {
      const { schema, data, gen } = context;
      const entries = typeof schema === 'object' && schema !== null ? Object.keys(schema).length : 0;
      const cost = 1 + Math.floor(entries / 8);
      const charge = gen.scopeValue('func', { ref: spend });
      gen.code(SCANNING.test(keyword) ? _`${charge}(${cost}, ${data})` : _`${charge}(${cost})`);
      if (!explains) Object.assign(context.it, { createErrors: false });
      generate(context, ruleType);
    };
  }
}

/** Under some options ajv copies each `$id` into a comment in its code, where one that ends the comment would be run. */
function withHarmlessIds(schema: JsonObject): JsonObject {
  JSON.stringify(schema, (name, value: unknown) => {
    if (name === '$id' && JSON.stringify(value).includes('*/')) throw new Error('an $id in it is not a URI');
    return value;
  });
  return schema;
}

function costOfScanning(value: unknown): number {
  if (typeof value === 'string') return value.length / 100;
  if (typeof value !== 'object' || value === null) return 0;
  return Array.isArray(value) ? value.length : Object.keys(value).length;
}

/** Keywords for which ajv keeps track, throughout a schema, of what it has evaluated and by way of which anchors. */
const NEEDS_TRACKING = /"(unevaluated|\$dynamic|\$recursive)/;

function compile(
  schemas: Map<string, JsonObject>,
  spend: Spend,
  { patternOf, explains }: { patternOf?: typeof compilePattern; explains: boolean },
): ValidateFunction {
  try {
    const [root = ''] = schemas.keys();
    const engine = (source: string) => patternOf && { ...patternOf(source, spend), toString: () => source };
    const regExp = Object.assign(engine, { code: '' }) as NonNullable<Options['code']>['regExp'];
    const ajv = ajvFor(schemas.get(root) ?? {}, { ...OPTIONS, code: { regExp, optimize: false } });
    if (!NEEDS_TRACKING.test(JSON.stringify([...schemas])))
      Object.assign(ajv.opts, { unevaluated: false, dynamicRef: false });
    addFormats(ajv, FORMATS);
    chargeForKeywords(ajv, spend, explains);
    for (const [key, schema] of schemas) ajv.addSchema(withHarmlessIds(schema), key);
    const validate = ajv.getSchema(root);
    // An asynchronous validator returns a promise, which would pass for "true".
    if (!validate || '$async' in validate) throw new Error('it is asynchronous');
    return validate;
  } catch (cause) {
    throw new WordedError('SCHEMA_UNUSABLE', says`The schema cannot be applied: ${{ reason: messageOf(cause) }}.`);
  }
}

/**
 * Validates against the first of the schemas, whose keys are what `$ref`s name. `patternOf` is needed if any has a
 * pattern. Throws `SCHEMA_UNUSABLE`.
 */
export function compileValidator(schemas: Map<string, JsonObject>, patternOf?: typeof compilePattern): Validator {
  let steps = 0;
  const spend: Spend = (cost, scanned) => {
    if ((steps += cost + costOfScanning(scanned)) <= LIMITS.schemaSteps) return;
    throw new TrustdeskError('SCHEMA_UNUSABLE', 'Applying the schema to this credential takes too much work.');
  };
  // Most documents fit, so the code that says why one does not is made only when it is needed.
  const fits = compile(schemas, spend, { patternOf, explains: false });
  let explain: ValidateFunction | undefined;

  return (document) => {
    try {
      steps = 0;
      if (fits(document) === true) return undefined;
      steps = 0;
      (explain ??= compile(schemas, spend, { patternOf, explains: true }))(document);
    } catch (cause) {
      if (cause instanceof TrustdeskError) throw cause;
      throw new TrustdeskError('SCHEMA_UNUSABLE', 'The schema refers to itself without end.', { cause });
    }
    // Of the alternatives that failed, the one that got furthest says most.
    const [error] = (explain.errors ?? []).toSorted((a, b) => b.instancePath.length - a.instancePath.length);

    return {
      path: shown((error?.instancePath ?? '').slice(1).replaceAll('/', '.')),
      ...messageAndFacts(error ? describeMisfit(error) : 'does not fit'),
      isLack: LACKS.includes(error?.keyword ?? ''),
    };
  };
}
