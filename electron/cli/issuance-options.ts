import type { Command } from 'commander';
import type { InvitedRole } from '@shared/chain';
import { assignment, nonEmpty } from './arguments';
import { addScopeOptions, roleArgument, scopeInput, type ScopeOptions } from './chain/options';
import { fileInput } from './inputs';
import type { Invocation } from './invocation';

export const MOST_LISTED = 1000;

export interface TermsOptions extends ScopeOptions {
  as?: string;
  role?: InvitedRole;
  name?: string;
  claims?: string;
  set?: [string, string][];
}

export function addTermsOptions(command: Command): Command {
  return addScopeOptions(command.option('--role <role>', 'accredit as ti, tao or root, or only onboard', roleArgument))
    .option('--name <text>', 'what this workspace will call the organisation', nonEmpty)
    .option('--claims <file>', "a credential's claims, as JSON or YAML", nonEmpty)
    .option('--set <name=value>', 'one claim (may be repeated)', assignment);
}

export async function termsInput(cli: Invocation, { as, role, name, claims, set, ...scope }: TermsOptions) {
  return { as, role, name, ...scopeInput(scope), fields: set, claims: claims && (await fileInput(cli, claims)) };
}
