import { z } from 'zod';
import { GatewaySettings } from '@app/gateway/config/schema';
import { startGateway } from '@gateway/start';
import { allCommands } from '../support/commands';
import { contextOf } from '../support/context';
import { Workspace } from '../support/workspace';

async function commandsAndFlags() {
  return (await allCommands()).flatMap(({ words, command }) => [
    words,
    ...command.options.flatMap(({ long, short, argChoices = [] }) =>
      [long, short, ...argChoices.map((choice) => `${long} ${choice}`)].flatMap((flag) =>
        flag ? `${words} ${flag}` : [],
      ),
    ),
  ]);
}

async function routes() {
  const context = await contextOf(new Workspace({ TRUSTDESK_ADMIN_TOKEN: 'a-token-for-this-test' }));
  const gateway = await startGateway(context, { port: 0, as: 'university', log: () => undefined });
  await gateway.stop();
  return gateway.routes.filter((route) => !route.startsWith('HEAD '));
}

function settingsIn(schema: any, prefix = ''): string[] {
  const variants = [schema.items, ...(schema.anyOf ?? [])].filter(Boolean);
  return [
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => [
      prefix + key,
      ...settingsIn(inner, `${prefix}${key}.`),
    ]),
    ...variants.flatMap((variant) => settingsIn(variant, prefix)),
  ];
}

/** What a program can be written against, one entry a name. */
export async function surface(): Promise<Record<string, string[]>> {
  const sorted = (names: string[]) => [...new Set(names)].sort();
  return {
    commands: sorted(await commandsAndFlags()),
    routes: sorted(await routes()),
    settings: sorted(settingsIn(z.toJSONSchema(GatewaySettings, { io: 'input', unrepresentable: 'any' }))),
  };
}
