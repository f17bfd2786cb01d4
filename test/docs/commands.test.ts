import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { allCommands } from '../support/commands';

const PAGE = '../../docs/commands.md';
const GENERATED_FROM = '## Commands\n';

const sentence = (text: string) => text.charAt(0).toUpperCase() + text.slice(1).replace(/\.?$/, '.');
const cell = (text: string) => text.replaceAll('|', '\\|');

it('describes the commands as their help does (`npx vitest run test/docs/commands -u` writes the page)', async () => {
  const sections = (await allCommands()).slice(1).flatMap(({ words, command }) => {
    const help = command.createHelp();
    const options = command.options.filter(({ hidden }) => !hidden);
    if (command.commands.length > 0 && options.length === 0) return [];
    const terms = command.registeredArguments.map((argument) => {
      const name = argument.name().toUpperCase() + (argument.variadic ? '...' : '');
      return [argument.required ? name : `[${name}]`, help.argumentDescription(argument)] as const;
    });
    const items = [
      ...terms.filter(([, description]) => description),
      ...options.map((option) => [
        option.flags,
        `${help.optionDescription(option)}${option.mandatory ? ' (required)' : ''}`,
      ]),
    ].map(([term, description]) => `- \`${term}\`: ${cell(description!)}\n`);
    const call = [words.replace('trustdesk ', ''), ...terms.map(([term]) => term)].join(' ');
    return `\n### ${call}\n\n${sentence(command.description())}\n${items.length > 0 ? '\n' : ''}${items.join('')}`;
  });
  const [written] = readFileSync(new URL(PAGE, import.meta.url), 'utf8').split(GENERATED_FROM);
  await expect(written + GENERATED_FROM + sections.join('')).toMatchFileSnapshot(PAGE);
});
