import { isScalar, Lexer, LineCounter, parseDocument, visit, type Document, type YAMLError } from 'yaml';
import { errorWith } from '@shared/errors';
import { LIMITS } from '@trust/limits';
import { withoutCodeFence } from './user-files';

/** The parser keeps some 200 bytes for each word, mark and space. A full chain file has 1.3 million of them. */
export const MAX_YAML_TOKENS = 1_500_000;

export interface Yaml {
  document: Document;
  /** The line that holds an offset of the text, from 1. */
  lineAt(offset: number): number;
  /** The first thing that is wrong with it. */
  fault?: Pick<YAMLError, 'code' | 'message'> & { line: number };
}

const tooMuch = errorWith('LIMIT_EXCEEDED');

function refuseTooMuch(text: string, name: string): void {
  let [tokens, depth] = [0, 0];
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    if (depth > LIMITS.jsonDepth) throw tooMuch(`${name} is nested more than the limit of ${LIMITS.jsonDepth} levels.`);
    if (++tokens > MAX_YAML_TOKENS) {
      const message = `${name} has more than the limit of ${MAX_YAML_TOKENS} words and marks.`;
      throw tooMuch(message, 'Check that it is the right file, or split it.');
    }
  }
}

/** The library's own check compares each key with every other. */
function findRepeatedKey(document: Document): number | undefined {
  let offset: number | undefined;
  visit(document, {
    Map(_key, { items }) {
      const seen = new Set<unknown>();
      const keys = items.map(({ key }) => key).filter(isScalar);
      offset = keys.find(({ value }) => seen.size === seen.add(value).size)?.range?.[0];
      return offset === undefined ? undefined : visit.BREAK;
    },
  });
  return offset;
}

/** Parses a user's YAML or JSON in bounded time and memory. `merge` follows YAML 1.1's `<<` keys. */
export function readYaml(
  written: string,
  name: string,
  schema: 'core' | 'json' | 'failsafe' = 'core',
  { merge = false } = {},
): Yaml {
  const text = withoutCodeFence(written).replace(/\r\n?/g, '\n');
  refuseTooMuch(text, name);
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const { stackTraceLimit } = Error;
  // The parser makes an Error of every fault, and a wrong file has one in each line.
  Error.stackTraceLimit = 0;
  try {
    const options = { schema, merge, lineCounter, uniqueKeys: false, prettyErrors: false, logLevel: 'error' } as const;
    const document = parseDocument(text, options);
    const [error] = document.errors;
    if (error)
      return { document, lineAt, fault: { code: error.code, message: error.message, line: lineAt(error.pos[0]) } };
    const repeated = findRepeatedKey(document);
    if (repeated === undefined) return { document, lineAt };
    return {
      document,
      lineAt,
      fault: { code: 'DUPLICATE_KEY', message: 'A name is given twice', line: lineAt(repeated) },
    };
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
