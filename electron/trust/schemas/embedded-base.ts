import { isObject } from '../json';
import type { JsonObject } from '../records';

const INTO_BASE = '#/allOf/0/';
const INTO_REST = /^#\/(allOf\/[1-9]|\$defs\/)/;
/** With one of these, what a part of a schema means may depend on the other parts. */
const ENTANGLING = /"(\$(id|anchor|async|dynamic|recursive)|unevaluated)/;

/**
 * EBSI's schemas begin with a whole copy of the one that they extend. This gives that base and the rest, if a document
 * fits the schema exactly when it fits both. The base is then compiled once for all the schemas that embed it.
 */
export function splitOffBase(schema: JsonObject): [base: JsonObject, rest: JsonObject] | undefined {
  const [base, ...others]: unknown[] = Array.isArray(schema.allOf) ? schema.allOf : [];
  if (!isObject(base) || base.$schema === undefined || base.$schema !== schema.$schema) return undefined;
  const rest = { ...schema, allOf: [true, ...others] };

  let isApart = !ENTANGLING.test(JSON.stringify(schema));
  JSON.stringify(rest, (name, value: unknown) => {
    if (name === '$ref') isApart &&= typeof value === 'string' && INTO_REST.test(value);
    return value;
  });
  const standingAlone = JSON.stringify(base, (name, value: unknown) => {
    if (name !== '$ref') return value;
    if (typeof value === 'string' && value.startsWith(INTO_BASE))
      return value.replace(INTO_BASE, '#/').replaceAll('%24', '$');
    isApart = false;
    return value;
  });
  return isApart ? [JSON.parse(standingAlone) as JsonObject, rest] : undefined;
}
