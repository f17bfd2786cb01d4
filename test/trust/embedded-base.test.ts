import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { unavailable } from '@trust/evidence';
import { createCompiledSchemas } from '@trust/schema-validator';
import { splitOffBase } from '@trust/schemas/embedded-base';
import { STANDARD_SCHEMAS } from '@trust/schemas/standard';
import { loadValidator } from '@trust/schemas/validator';

const $schema = 'https://json-schema.org/draft/2020-12/schema';
const noRegistry = { schema: async () => unavailable('There is no registry.') };
const standard = (name: string) => STANDARD_SCHEMAS.find((one) => one.name === name)!.schema;

it.each(['Accreditation', 'Status list'])("finds EBSI's attestation schema, to the letter, in: %s", (name) => {
  expect(JSON.stringify(splitOffBase(standard(name))?.[0])).toBe(JSON.stringify(standard('Attestation')));
});

it('accepts just what ajv does when it is given the whole schema', async () => {
  const own = ['#/allOf/0/%24defs/part', '#/allOf/0/$defs/part'];
  const others = ['#', '#/allOf/0', '#/%61llOf/0', '#/allOf/1', '#/$defs/part', '#named'];
  const leaf = fc.constantFrom({ type: 'string' }, { type: 'object' }, { required: ['a'] }, { maxProperties: 1 }, {});
  const orReference = (usual: string[], rare: string[]) =>
    fc.oneof(leaf, ...[usual, usual, rare].map((targets) => fc.constantFrom(...targets).map(($ref) => ({ $ref }))));
  const schemas = fc
    .record({
      inBase: orReference(own, others),
      inRest: orReference(['#/$defs/part', '#/allOf/1'], [...own, ...others]),
      parts: fc.tuple(leaf, leaf),
      more: fc.constantFrom({}, {}, {}, { unevaluatedProperties: false }, { additionalProperties: { type: 'object' } }),
      isNamed: fc.constantFrom(false, false, false, true),
    })
    .map(({ inBase, inRest, parts: [first, second], more, isNamed }) => ({
      $schema,
      allOf: [
        { $schema, properties: { a: inBase }, $defs: { part: { ...first, ...(isNamed && { $anchor: 'named' }) } } },
        { properties: { b: inRest } },
      ],
      $defs: { part: second },
      ...more,
    }));
  const { document } = fc.letrec((tie) => ({
    document: fc.dictionary(
      fc.constantFrom('a', 'b', 'c'),
      fc.oneof({ maxDepth: 2 }, fc.constant('x'), tie('document')),
    ),
  }));
  const compiled = createCompiledSchemas();
  let split = 0;

  await fc.assert(
    fc.asyncProperty(schemas, fc.array(document, { minLength: 20, maxLength: 20 }), async (schema, documents) => {
      const loaded = await loadValidator(schema, noRegistry, compiled);
      const whole = () => new Ajv2020({ strict: false, meta: false, validateSchema: false }).compile(schema);
      if (loaded.state !== 'ready') return void expect(whole).toThrow();
      if (splitOffBase(schema)) split++;
      const fits = whole();
      expect(documents.map((one) => loaded.validate(one) === undefined)).toEqual(documents.map((one) => fits(one)));
    }),
    { numRuns: 300 },
  );
  expect(split).toBeGreaterThan(30);
});
