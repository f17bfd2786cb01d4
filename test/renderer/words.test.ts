import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { dcqlMatcher } from '@app/gateway/queries/dcql';
import { api } from '@shared/api/index';
import { inConsole, placeNamedIn } from '@shared/console-words';
import { errorTables } from '@shared/errors/table';
import { parseInput } from '@shared/parse';
import { createCompiledSchemas } from '@trust/schema-validator';
import { loadValidator } from '@trust/schemas/validator';

const COMMAND_LINE = /(^|[\s`'"(])--[a-z]{2}|\btrustdesk [a-z]|command line|\bthe command\b|\bterminal\b/;
const VALIDATOR = /Invalid |expected|received|Too (small|big)|Unrecognized|must NOT|[<>]=|required property/;

/** Their words never reach the console. */
const ELSEWHERE = [
  'electron/cli/',
  'electron/library/',
  'electron/desktop/',
  'electron/sandbox/process/settle.ts',
  'electron/sandbox/service.ts',
  'electron/app/governance/campaign/messages.ts',
  'electron/app/audit/html-report.ts',
  'shared/console-words.ts',
];

const sources = (folder: string, ending: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => `${folder}/${name}`)
    .filter((file) => file.endsWith(ending) && !ELSEWHERE.some((start) => file.startsWith(start)))
    .map((file) => ({ file, text: readFileSync(file, 'utf8') }))
    .filter(({ text }) => COMMAND_LINE.test(text));

function sentencesOf(file: string, text: string): string[] {
  const found: string[] = [];
  const visit = (node: ts.Node) => {
    if (ts.isStringLiteralLike(node)) found.push(node.text);
    if (ts.isTemplateExpression(node))
      found.push([node.head, ...node.templateSpans.map(({ literal }) => literal)].map((part) => part.text).join('X'));
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
  return found.filter((words) => /\S \S+ \S|^--[a-z-]+ /.test(words) && !/^trustdesk \S+ \d|\n/.test(words));
}

it.each([
  [
    'Retry the job with `trustdesk tx retry 1a2b`. It never writes twice.',
    'Retry the job in Activity. It never writes twice.',
  ],
  ['Sign it (`trustdesk status-list sign ID --host-lost`).', 'Sign it in Credentials.'],
  ['Sync first (`trustdesk sync`), or open a snapshot.', 'Sync first, or open a snapshot.'],
  ['Give a later day with --expires.', 'Give a later day.'],
  ['Confirm it. On the command line, add --yes. Nothing was signed.', 'Confirm it. Nothing was signed.'],
])('words "%s" for the console', (advice, shown) => {
  expect(inConsole(advice)).toBe(shown);
  expect(placeNamedIn(advice)).toBe(/ in ([A-Z]\w+)/.exec(shown)?.[1]);
});

it('gives every error code a remedy for the console, in whole sentences', () => {
  const faulty = Object.entries(errorTables)
    .map(([code, { remedy }]) => [code, inConsole(remedy)] as const)
    .filter(([, remedy]) => COMMAND_LINE.test(remedy) || !/^[A-Z][^`]+\.$/.test(remedy));
  expect(faulty).toEqual([]);
});

it('names no command or flag in any message, warning or finding, as the console words it', () => {
  const faulty = [...sources('electron', '.ts'), ...sources('shared', '.ts'), ...sources('renderer', '.ts')].flatMap(
    ({ file, text }) =>
      sentencesOf(file, text)
        .filter((words) => COMMAND_LINE.test(inConsole(words)))
        .map((words) => `${file}: ${words}`),
  );
  expect(faulty).toEqual([]);
});

it('names none on a screen', () => {
  const faulty = sources('renderer', '.vue').filter(({ text }) =>
    /\s--[a-z]{2}|\btrustdesk [a-z]/.test(text.replace(/<style.*/s, '')),
  );
  expect(faulty.map(({ file }) => file)).toEqual([]);
});

it('refuses wrong input to every operation in plain words', () => {
  let refusals = 0;
  for (const { input } of Object.values(api)) {
    const names = input instanceof z.ZodObject ? Object.keys(input.shape) : [];
    for (const wrong of [undefined, '', '?', 'x'.repeat(3000), -1.5, [], [{}], { odd: 1 }]) {
      try {
        parseInput(input, Object.fromEntries(names.map((name) => [name, wrong])), 'The input');
      } catch (error) {
        expect((error as Error).message.replace(/[\w.]+: /g, '')).not.toMatch(VALIDATOR);
        refusals++;
      }
    }
  }
  expect(refusals).toBeGreaterThan(1000);
});

it.each([
  [{ maximum: 8 }, 9, 'must be at most 8'],
  [{ type: ['integer', 'null'] }, 'x', 'must be a whole number or empty'],
  [{ enum: ['a', 'b'] }, 'c', 'must be one of "a", "b"'],
  [{ minLength: 2 }, 'a', 'must have at least 2 characters'],
  [{ format: 'date' }, '31.1.2027', 'must be a date, such as 2027-01-31'],
  [{ required: ['name'] }, {}, 'lacks name'],
  [{ additionalProperties: false }, { odd: 1 }, 'may not have odd'],
  [{ not: {} }, 1, 'has none of the forms that the schema allows'],
])('says what the schema %j asks', async (schema, value, words) => {
  const loaded = await loadValidator(
    schema,
    { schema: async () => ({ state: 'absent' }) as never },
    createCompiledSchemas(),
  );
  expect(loaded.state === 'ready' && loaded.validate(value)?.message).toBe(words);
});

it('says where a DCQL query is wrong', () => {
  const query = { credentials: [{ id: 'not an id', format: 'jwt_vc_json', meta: { type_values: [['A']] } }] };
  expect(() => dcqlMatcher(query as never)).toThrow('dcql: credentials.0.id is not as DCQL has it');
});
