import type { ErrorObject } from 'ajv';
import { plural } from '@shared/text';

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
export function describeMisfit({ keyword, params }: ErrorObject): string {
  const bound = keyword.startsWith('min') ? 'at least' : 'at most';
  if (params.missingProperty) return `lacks ${params.missingProperty}`;
  if (params.comparison) return `must be ${BOUNDS[params.comparison]} ${params.limit}`;
  switch (keyword) {
    case 'type':
      return `must be ${String(params.type)
        .split(',')
        .map((type) => KINDS[type] ?? type)
        .join(' or ')}`;
    case 'format':
      return `must be ${KINDS[params.format] ?? `written as a ${params.format}`}`;
    case 'const':
      return `must be ${written(params.allowedValue)}`;
    case 'enum':
      return `must be one of ${(params.allowedValues as unknown[]).map(written).join(', ')}`;
    case 'minLength':
    case 'maxLength':
      return `must have ${bound} ${plural(params.limit, 'character')}`;
    case 'minItems':
    case 'maxItems':
    case 'minProperties':
    case 'maxProperties':
      return `must have ${bound} ${plural(params.limit, 'entry', 'entries')}`;
    case 'additionalProperties':
    case 'unevaluatedProperties':
      return `may not have ${params.additionalProperty ?? params.unevaluatedProperty}`;
    case 'pattern':
      return `must be written in the form ${params.pattern}`;
    case 'multipleOf':
      return `must be a multiple of ${params.multipleOf}`;
    case 'uniqueItems':
      return 'has the same entry twice';
    case 'contains':
      return 'lacks an entry that the schema asks for';
    default:
      return 'has none of the forms that the schema allows';
  }
}
