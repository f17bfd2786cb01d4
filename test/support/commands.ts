import type { Command } from 'commander';
import { Invocation } from '@cli/invocation';
import { buildProgram } from '@cli/program';

/** The program and every command below it, each with the words that call it. */
export async function allCommands() {
  const walk = (command: Command, words: string): { words: string; command: Command }[] => [
    { words, command },
    ...command.commands.flatMap((below) => walk(below, `${words} ${below.name()}`)),
  ];
  return walk(await buildProgram(new Invocation()), 'trustdesk');
}
