import { InvalidArgumentError, Option, type Command } from 'commander';
import { dateReader } from '@app/workspace/files/read-date';
import type { InvitedRole } from '@shared/chain';
import { readRole } from '@shared/roles';
import { repeatable } from '../arguments';

export interface ScopeOptions {
  type?: string[];
  schema?: string;
  jurisdiction?: string[];
  expires?: string;
}

export function roleArgument(text: string): InvitedRole {
  const role = readRole(text);
  if (role) return role;
  throw new InvalidArgumentError('Give ti, tao, root or onboard.');
}

export function dateArgument(text: string): string {
  const date = dateReader()(text);
  if ('iso' in date) return date.iso;
  throw new InvalidArgumentError(`It ${date.fault}`);
}

export const asOption = (help = 'the identity that signs'): Option =>
  new Option('--as <name>', help).makeOptionMandatory();

export const attributeOption = (): Option =>
  new Option('--attribute <id>', 'one accreditation, where it holds several');

export const expiresOption = (): Option =>
  new Option('--expires <date>', 'its last day, in UTC, or its last moment').argParser(dateArgument);

export const reinstateOption = (): Option =>
  new Option('--reinstate', 'grant it although the organisation was revoked for it');

export const outOption = (): Option =>
  new Option('--out <file>', 'write the invitation here (default: standard output)');

export function addScopeOptions(command: Command): Command {
  return command
    .option('--type <type>', 'a type of credential, such as Diploma; may be repeated', repeatable)
    .option('--schema <id>', "the schema of that type (default: the accreditor's own)")
    .option('--jurisdiction <code>', "such as FIN or EUR; may be repeated (default: the accreditor's own)", repeatable)
    .addOption(expiresOption());
}

export function scopeInput({ type = [], schema, jurisdiction = [], expires }: ScopeOptions) {
  return { types: type, schema, jurisdictions: jurisdiction.flatMap((text) => text.split(',')), expires };
}

export interface ParticularsOptions {
  legalName?: string;
  identifier?: string[];
  decision?: string;
}

export const decisionOption = (): Option =>
  new Option('--decision <reference>', 'the decision on which this rests; it becomes public');

export function addParticularsOptions(command: Command): Command {
  return command
    .option('--legal-name <name>', "the organisation's name, signed into the accreditation; it becomes public")
    .option('--identifier <scheme:value>', 'a register number, such as VAT:FI02463121; may be repeated', repeatable)
    .addOption(decisionOption());
}

export function particularsInput({ legalName, identifier, decision }: ParticularsOptions) {
  return { legalName, identifiers: identifier, decision };
}

export const dayOption = (flags: string, help: string): Option => new Option(flags, help).argParser(dateArgument);

export const reasonOption = (): Option => new Option('--reason <text>', 'why, for the journal');
