import type { ErrorObject } from 'ajv';
import { counted, says, shown, type Words } from '../words';

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a group of named values',
  null: 'empty',
  date: 'a date, such as 2027-01-31',
  'date-time': 'a time with its zone, such as 2027-01-31T12:00:00Z',
  uri: 'a whole address or identifier, such as https://example.org',
  email: 'an e-mail address',
};

const BOUNDS: Record<string, string> = { '<=': 'at most', '>=': 'at least', '<': 'less than', '>': 'more than' };

const written = (value: unknown): string => JSON.stringify(value);

/** What the schema asks of a value, in words that follow its name. */
export function describeMisfit({ keyword, params }: ErrorObject): Words {
  const bound = keyword.startsWith('min') ? 'at least' : 'at most';
  if (params.missingProperty) return says`lacks ${{ name: params.missingProperty }}`;
  if (params.comparison) return says`must be ${String(BOUNDS[params.comparison])} ${{ limit: params.limit }}`;
  switch (keyword) {
    case 'type':
      return `must be ${String(params.type)
        .split(',')
        .map((type) => KINDS[type] ?? shown(type))
        .join(' or ')}`;
    case 'format':
      return `must be ${KINDS[params.format] ?? `written as a ${shown(params.format)}`}`;
    case 'const':
      return says`must be ${{ expected: params.allowedValue }}`;
    case 'enum':
      return `must be one of ${shown((params.allowedValues as unknown[]).map(written).join(', '))}`;
    case 'minLength':
    case 'maxLength':
      return says`must have ${bound} ${counted({ limit: params.limit }, 'character')}`;
    case 'minItems':
    case 'maxItems':
    case 'minProperties':
    case 'maxProperties':
      return says`must have ${bound} ${counted({ limit: params.limit }, 'entry', 'entries')}`;
    case 'additionalProperties':
    case 'unevaluatedProperties':
      return says`may not have ${{ name: params.additionalProperty ?? params.unevaluatedProperty }}`;
    case 'pattern':
      return `must be written in the form ${shown(params.pattern)}`;
    case 'multipleOf':
      return says`must be a multiple of ${{ expected: params.multipleOf }}`;
    case 'uniqueItems':
      return 'has the same entry twice';
    case 'contains':
      return 'lacks an entry that the schema asks for';
    default:
      return 'has none of the forms that the schema allows';
  }
}
