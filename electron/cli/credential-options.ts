import { InvalidArgumentError, type Command } from 'commander';
import { repeatable } from './arguments';

export interface KindOptions {
  as: string;
  type: string[];
  schema?: string;
}

export function withKindOptions(command: Command): Command {
  return command
    .requiredOption('--as <name>', 'the issuer')
    .requiredOption('--type <type>', 'the type of credential, such as Diploma (may be repeated)', repeatable)
    .option('--schema <id>', 'the schema, where the accreditation leaves a choice');
}

const SECONDS = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };

/** In seconds. */
export function duration(text: string): number {
  const [, count, unit] = /^([1-9]\d{0,7})([smhd]?)$/.exec(text) ?? [];
  if (count) return Number(count) * SECONDS[unit as keyof typeof SECONDS];
  throw new InvalidArgumentError('Give seconds, or a length such as 90s, 10m, 2h or 7d.');
}

export function assignment(text: string, earlier: [string, string][] = []): [string, string][] {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as name=value.');
  return [...earlier, [text.slice(0, equals), text.slice(equals + 1)]];
}
