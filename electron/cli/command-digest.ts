import { createHash } from 'node:crypto';
import { createReadStream, existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';

const pathOf = ({ parent }: Command, name: string): string[] =>
  parent ? [...pathOf(parent, parent.name()), name] : [];

/**
 * The same for two runs that ask for the same thing: one command, with the same arguments, on files with the same
 * content. Where the result goes is no part of that. Undefined if an input is a pipe, which can be read only once.
 */
export async function commandDigest(command: Command): Promise<string | undefined> {
  const options = Object.entries(command.opts())
    .filter(([name]) => name !== 'out')
    .sort(([one], [other]) => one.localeCompare(other));
  const hash = createHash('sha256').update(JSON.stringify([pathOf(command, command.name()), command.args, options]));
  for (const value of [command.args, options.map(([, value]) => value as unknown)].flat(3)) {
    if (value === '-') return undefined;
    if (typeof value !== 'string' || !existsSync(value) || statSync(value).isDirectory()) continue;
    if (!statSync(value).isFile()) return undefined;
    // A file that cannot be read is reported by the command itself.
    try {
      for await (const chunk of createReadStream(value)) hash.update(chunk as Buffer);
    } catch {
      return undefined;
    }
  }
  return hash.digest('hex');
}
