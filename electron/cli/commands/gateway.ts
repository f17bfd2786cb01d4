import type { Command } from 'commander';
import { readSettings, useConfigFile } from '@app/gateway/config/load';
import { checkConfig } from '@gateway/check-config';
import { describeGrant, isDirect, type Grant, type Permission } from '@shared/gateway/listed-issuer';
import type { LoginAttempt } from '@shared/gateway/login-attempt';
import type { KnownService } from '@shared/gateway/service';
import { plural } from '@shared/text';
import { wholeNumber } from '../arguments';
import { didArgument } from '../inputs';
import { subcommand, type DefineCommand, type Invocation } from '../invocation';

const PAGE_SIZE = 1000;

function serviceLines({ service, source, advice }: KnownService): string[] {
  const scopes = Object.entries(service.oidcScopes).map(
    ([name, { credentials }]) => `${name} (${credentials.map(({ type }) => type).join(', ')})`,
  );
  return [`${service.id}  ${source}  ${scopes.join('; ')}`, ...advice.map((text) => `  ${text}`)];
}

const attemptLine = ({ at, verdict, service, flow, code, reason }: LoginAttempt): string =>
  `${at}  ${verdict}  ${service}  ${flow}${code ? `  ${code}: ${reason}` : ''}`;

const describePermission = (permission: Permission): string =>
  permission.credentialsType + (isDirect(permission) ? '' : ` by ${describeGrant(permission)}`);

const readFile = async (file: string) => readSettings(file, 'INVALID_INPUT');
const modeOf = (replace?: boolean) => (replace ? 'replace' : 'create');

function defineServices(services: Command, cli: Invocation): void {
  subcommand(services, 'list', 'list them, with what each still needs', { isDefault: true }).action(async () => {
    cli.out.list(await cli.call('gateway.services', {}), serviceLines, 'There is no service.');
  });
  subcommand(services, 'add <file>', 'add one from YAML or JSON')
    .option('--replace', 'replace the service that has its id')
    .action(async (file: string, { replace }: { replace?: boolean }) => {
      const service = await cli.call('gateway.saveService', { service: await readFile(file), mode: modeOf(replace) });
      cli.out.result(service, `Saved the service ${service.id}.`);
    });
  subcommand(services, 'remove <id>', 'remove one').action(async (id: string) => {
    await cli.call('gateway.removeService', { id });
    cli.out.result({ removed: id }, `Removed the service ${id}.`);
  });
}

function defineIssuers(issuers: Command, cli: Invocation): void {
  subcommand(issuers, 'list', 'list them, with the types that each may issue', { isDefault: true }).action(async () => {
    for (let offset = 0, total = 1; offset < total; offset += PAGE_SIZE) {
      const page = await cli.call('gateway.issuers', { offset, limit: PAGE_SIZE });
      total = page.total;
      for (const issuer of page.items) {
        cli.out.result(issuer, `${issuer.did}  ${issuer.credentials.map(describePermission).join(', ')}`);
      }
      if (total === 0) cli.out.text('No issuer is listed.');
      await cli.out.drained();
    }
  });
  subcommand(issuers, 'add <file>', 'add one from JSON or YAML')
    .option('--replace', 'replace the entry that has its DID')
    .action(async (file: string, { replace }: { replace?: boolean }) => {
      const issuer = await cli.call('gateway.saveIssuer', { issuer: await readFile(file), mode: modeOf(replace) });
      const granted = issuer.credentials.filter((permission) => !isDirect(permission)).map(describePermission);
      const note = granted.length > 0 ? ` Scopes grant it ${granted.join(', ')}.` : '';
      cli.out.result(issuer, `Saved the issuer ${issuer.did}.${note}`);
    });
  subcommand(issuers, 'remove <did>', 'remove one')
    .option('--scope <scope>', 'remove only what this scope granted')
    .option('--scope-type <type>', "that scope's type, if it has one")
    .action(async (party: string, grant: Partial<Grant>) => {
      const did = await didArgument(await cli.context(), party);
      if (grant.scope !== undefined || grant.scopeType !== undefined) {
        await cli.call('gateway.removeGrant', { did, scope: '', ...grant });
        return cli.out.result({ did, ...grant }, `Removed what ${describeGrant(grant)} granted to ${did}.`);
      }
      await cli.call('gateway.removeIssuer', { did });
      cli.out.result({ removed: did }, `Removed the issuer ${did}.`);
    });
  subcommand(issuers, 'import <url>', 'copy every issuer from a running FIWARE Trusted Issuers List')
    .option('--replace', 'replace issuers that are listed here with other permissions')
    .action(async (url: string, { replace }: { replace?: boolean }) => {
      const result = await cli.call('gateway.importIssuers', { url, replace });
      const { added, replaced, unchanged, kept, leftOut = [] } = result;
      const differing = kept.map(
        (did) => `${did} differs, and was left as it is. --replace takes the other list's entry.`,
      );
      const unmatched = leftOut.map(
        (did) => `${did} was left out: the list does not tell which scope granted what. Grant it again here.`,
      );
      cli.out.result(result, [
        `${added} added, ${replaced} replaced, ${unchanged} unchanged.`,
        ...differing,
        ...unmatched,
      ]);
      if (kept.length + leftOut.length > 0) cli.record('refused');
    });
}

export const define: DefineCommand = (command, cli) => {
  command
    .description("manage the gateway's services and issuers list, and see its logins")
    .option('--config <file>', 'the server.yaml that names its database (default: the file that CONFIG_FILE names)')
    .hook('preAction', async () => {
      const { config } = command.opts<{ config?: string }>();
      const context = await cli.context({ offline: true });
      if (config !== undefined) await useConfigFile(context, config);
    });

  subcommand(command, 'check', 'read the configuration as start-up would, and say what it still needs').action(
    async () => {
      const check = await checkConfig(await cli.context());
      const { services, database, notices } = check;
      cli.out.result(check, [
        `The configuration can be used: ${plural(services.length, 'service')}, with state in ${database}.`,
        ...notices,
      ]);
    },
  );
  defineServices(subcommand(command, 'services', 'the applications that people log in to'), cli);
  defineIssuers(subcommand(command, 'issuers', 'the Trusted Issuers List'), cli);
  subcommand(command, 'logins', 'list recent attempts, newest first')
    .option('--refused', 'only those that were not accepted')
    .option('--limit <number>', 'how many', wholeNumber(1, 1000), 50)
    .action(async ({ refused, limit }: { refused?: boolean; limit: number }) => {
      const { items } = await cli.call('gateway.logins', { refusedOnly: refused, limit });
      cli.out.list(items, attemptLine, 'There is no such login.');
    });
};
