import type { Command } from 'commander';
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
