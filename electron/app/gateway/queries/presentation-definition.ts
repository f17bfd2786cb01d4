import { errorWith, messageOf, orNothing } from '@shared/errors/index';
import type { InputDescriptor, PresentationDefinition, SubmissionRequirement } from '@shared/gateway/queries';
import { stringsOf } from '@trust/json';
import type { JsonObject } from '@trust/records';
import type { Validator } from '@trust/schema-validator';
import { compileValidator } from '@trust/schemas/compile';
import { compilePattern } from '@trust/schemas/patterns';
import { selectorOf } from '../json-path';
import type { Matcher, Presented } from './presented';

type Test<Subject> = (subject: Subject) => boolean;
type Field = InputDescriptor['constraints']['fields'][number];
type Formats = NonNullable<InputDescriptor['format']>;

const DRAFT_7 = 'http://json-schema.org/draft-07/schema#';

const invalid = errorWith('INVALID_INPUT');

function familyOf(format: string): Presented['family'] | undefined {
  if (/sd[+-]jwt/.test(format)) return 'sd-jwt';
  if (/^(jwt|jwt_vc|jwt_vc_json(-ld)?)$/.test(format)) return 'jwt';
  return /^ldp(_vc)?$/.test(format) ? 'ldp' : undefined;
}

/** Formats of presentations, such as `jwt_vp`, say nothing of the credentials. */
function formatTest(formats: Formats = {}): Test<Presented> {
  const allowed = Object.entries(formats)
    .filter(([format]) => !/_vp(_|$)/.test(format))
    .map(([format, options]) => ({
      family: familyOf(format),
      algs: stringsOf(options.alg ?? options['sd-jwt_alg_values']),
    }));
  return ({ family, alg = '' }) =>
    allowed.length === 0 ||
    allowed.some(
      (format) => format.family === family && (family === 'ldp' || !format.algs.length || format.algs.includes(alg)),
    );
}

const describesOneValue = ({ type, pattern, enum: choices, const: constant }: JsonObject): boolean =>
  type === undefined
    ? pattern !== undefined || choices !== undefined || (constant !== undefined && !Array.isArray(constant))
    : typeof type === 'string' && type !== 'array';

/** JSON Schema passes whatever a keyword does not apply to, and wallets treat a value and a list of one alike. */
function filterTest(schema: JsonObject, where: string): Test<unknown> {
  let validate: Validator;
  try {
    validate = compileValidator(new Map([['filter', schema]]), compilePattern);
  } catch (error) {
    throw invalid(`${where}.filter: ${messageOf(error)}`);
  }
  const holds = (value: unknown): boolean => orNothing(() => validate(value) === undefined) ?? false;
  if (schema.contains !== undefined) return (value) => holds(Array.isArray(value) ? value : [value]);
  if (!describesOneValue(schema)) return holds;
  return (value) =>
    [value].flat().some((item) => (schema.pattern === undefined || typeof item === 'string') && holds(item));
}

function fieldTest({ path, filter, optional }: Field, where: string): Test<Presented> {
  const selectors = path.map((text, index) => selectorOf(text, `${where}.path.${index}`));
  const holds = filter ? filterTest({ $schema: DRAFT_7, ...filter }, where) : () => true;
  const isIn = (root: JsonObject) => selectors.some((select) => select(root).some(holds));
  // Definitions address a JWT's claims ($.vc.type) or the credential in it ($.type).
  return ({ payload, document }) => optional || isIn(payload) || (document !== payload && isIn(document));
}

function descriptorTest({ format, constraints }: InputDescriptor, formats: Formats | undefined, where: string) {
  const fields = constraints.fields.map((field, index) => fieldTest(field, `${where}.constraints.fields.${index}`));
  const hasFormat = formatTest(format ?? formats);
  return (credential: Presented) => hasFormat(credential) && fields.every((test) => test(credential));
}

/** One credential may answer several descriptors, so only too few is a fault, and never too many. */
function requirementTest(requirement: SubmissionRequirement, descriptors: InputDescriptor[]): Test<Set<string>> {
  const { rule, count, min, from, from_nested: nested } = requirement;
  const options: Test<Set<string>>[] =
    nested?.map((inner) => requirementTest(inner, descriptors)) ??
    descriptors
      .filter(({ group }) => group?.includes(from ?? ''))
      .map(
        ({ id }) =>
          (answered) =>
            answered.has(id),
      );
  if (options.length === 0) {
    throw invalid('presentationDefinition.submission_requirements: "from" must name the group of an input descriptor');
  }
  const needed = rule === 'all' ? options.length : (count ?? min ?? 0);
  return (answered) => options.filter((isMet) => isMet(answered)).length >= needed;
}

/** DIF Presentation Exchange 2. The credentials are matched themselves, whatever a submission claims of them. */
export function definitionMatcher(definition: PresentationDefinition): Matcher {
  const { input_descriptors: descriptors, submission_requirements: requirements = [] } = definition;
  if (new Set(descriptors.map(({ id }) => id)).size < descriptors.length) {
    throw invalid('presentationDefinition.input_descriptors: give each an id of its own');
  }
  const tests = descriptors.map((descriptor, index) =>
    descriptorTest(descriptor, definition.format, `presentationDefinition.input_descriptors.${index}`),
  );
  const rules = requirements.map((requirement) => requirementTest(requirement, descriptors));

  return async (credentials) => {
    const isAnswered = tests.map((test) => credentials.some(test));
    const ids = (wanted: boolean) => descriptors.filter((_, index) => isAnswered[index] === wanted).map(({ id }) => id);
    const isEnough = rules.length > 0 ? rules.every((isMet) => isMet(new Set(ids(true)))) : !isAnswered.includes(false);
    return isEnough ? undefined : `No credential answers the input descriptor ${ids(false).join(' or ')}.`;
  };
}
