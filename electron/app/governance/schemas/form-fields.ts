import type { FieldKind, FormField } from '@shared/credentials';
import type { Json } from '@shared/review';
import { capitalised } from '@shared/text';
import { isObject, listOf, stringsOf, textOf } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { schemaIdOf } from '@trust/schemas/ids';

const MAX_DEPTH = 4;
const MAX_FIELDS = 300;
// A schema is a stranger's, and its references may multiply or go round in circles.
const MAX_VISITS = 20_000;

export type SchemaSource = (id: string) => Promise<JsonObject | undefined>;

/** A part of a schema, with the document that its `#/…` references start from. */
interface Node {
  schema: JsonObject;
  root: JsonObject;
}

function atPointer(root: JsonObject, fragment: string): unknown {
  let value: unknown = root;
  for (const escaped of fragment.split('/').slice(1)) {
    const name = escaped.replaceAll('%24', '$').replaceAll('~1', '/').replaceAll('~0', '~');
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, name)) return undefined;
    value = (value as JsonObject)[name];
  }
  return value;
}

const typesOf = (nodes: Node[]): string[] => nodes.flatMap(({ schema }) => stringsOf(schema.type));
const firstOf = (nodes: Node[], keyword: string): unknown =>
  nodes.find(({ schema }) => keyword in schema)?.schema[keyword];

class FieldFinder {
  readonly fields: FormField[] = [];
  #visits = 0;

  constructor(private readonly load: SchemaSource) {}

  /** Every part that applies to a value. Of alternatives it takes the first that is not a list: "one or many" is one. */
  async flatten(schema: unknown, root: JsonObject, seen = new Set<unknown>()): Promise<Node[]> {
    if (!isObject(schema) || seen.has(schema) || ++this.#visits > MAX_VISITS) return [];
    seen.add(schema);
    const nodes: Node[] = [{ schema, root }];
    if (typeof schema.$ref === 'string') {
      const [address = '', fragment = ''] = schema.$ref.split('#');
      const id = schemaIdOf(address);
      const document = address === '' ? root : id && (await this.load(id));
      if (document) nodes.push(...(await this.flatten(atPointer(document, fragment), document, seen)));
    }
    const alternatives = listOf(schema.anyOf ?? schema.oneOf).filter(isObject);
    const single = alternatives.find(({ type }) => type !== 'array' && type !== 'null');
    const chosen = alternatives.every((part) => 'const' in part) ? undefined : single;
    for (const part of [...listOf(schema.allOf), chosen]) nodes.push(...(await this.flatten(part, root, seen)));
    return nodes;
  }

  async member(nodes: Node[], name: string): Promise<Node[]> {
    const found: Node[] = [];
    for (const { schema, root } of nodes) {
      const { properties } = schema;
      if (isObject(properties) && Object.hasOwn(properties, name))
        found.push(...(await this.flatten(properties[name], root)));
    }
    return found;
  }

  async collect(nodes: Node[], path: string[], isRequired: boolean): Promise<void> {
    const required = nodes.flatMap(({ schema }) => stringsOf(schema.required));
    for (const name of new Set([...memberNames(nodes), ...required])) {
      if ((path.length === 0 && name === 'id') || this.fields.length >= MAX_FIELDS) continue;
      const member = await this.member(nodes, name);
      const needed = isRequired && required.includes(name);
      const isGroup = memberNames(member).length > 0 && path.length < MAX_DEPTH;
      if (isGroup) await this.collect(member, [...path, name], needed);
      else this.fields.push(await this.#field(member, [...path, name], needed));
    }
  }

  async #field(nodes: Node[], path: string[], required: boolean): Promise<FormField> {
    const choices = choicesOf(nodes);
    const example = listOf(firstOf(nodes, 'examples'))[0];
    return {
      name: path.join('.'),
      path,
      title: textOf(firstOf(nodes, 'title')) ?? titleOf(path),
      description: textOf(firstOf(nodes, 'description')),
      kind: choices ? 'choice' : await this.#kind(nodes),
      required,
      choices,
      example: typeof example === 'string' || typeof example === 'number' ? String(example) : undefined,
    };
  }

  async #kind(nodes: Node[]): Promise<FieldKind> {
    const type = typesOf(nodes).find((name) => name !== 'null');
    if (type === 'number' || type === 'integer' || type === 'boolean') return type;
    if (type === 'object') return 'json';
    if (type === 'array') {
      const holder = nodes.find(({ schema }) => 'items' in schema);
      const items = holder ? await this.flatten(holder.schema.items, holder.root) : [];
      return typesOf(items).includes('string') ? 'list' : 'json';
    }
    const format = firstOf(nodes, 'format');
    return format === 'date' || format === 'date-time' ? format : 'text';
  }
}

function memberNames(nodes: Node[]): string[] {
  return nodes.flatMap(({ schema: { properties } }) => (isObject(properties) ? Object.keys(properties) : []));
}

function choicesOf(nodes: Node[]): Json[] | undefined {
  const alternatives = listOf(firstOf(nodes, 'oneOf') ?? firstOf(nodes, 'anyOf')).filter(isObject);
  const constants = alternatives.every((part) => 'const' in part) ? alternatives.map((part) => part.const) : [];
  const fixed = firstOf(nodes, 'const');
  const choices = [...listOf(firstOf(nodes, 'enum')), ...constants, ...(fixed === undefined ? [] : [fixed])];
  return choices.length > 0 ? (choices as Json[]) : undefined;
}

/** `achievement.awardedOn` becomes "Achievement: awarded on". */
function titleOf(path: readonly string[]): string {
  const words = path.map((name) =>
    name
      .replace(/([a-z\d])([A-Z])/g, '$1 $2')
      .replaceAll('_', ' ')
      .toLowerCase(),
  );
  return capitalised(words.join(': '));
}

/** The claims that a credential's schema describes under `credentialSubject`, in the schema's order. */
export async function formFieldsOf(schema: JsonObject, load: SchemaSource): Promise<FormField[]> {
  const finder = new FieldFinder(load);
  await finder.collect(await finder.member(await finder.flatten(schema, schema), 'credentialSubject'), [], true);
  return finder.fields;
}
