import { InvalidArgumentError, Option } from 'commander';
import { assertWritable } from '@app/workspace/files/user-files';
import type { NetworkPins } from '@shared/api/networks';
import {
  apiTitles,
  generationOf,
  retirementNotice,
  SERVICE_NAMES,
  SERVICES,
  type Generation,
  type NetworkProfile,
  type Service,
} from '@shared/network';
import { plural } from '@shared/text';
import { wholeNumber } from '../arguments';
import { didArgument, partyInput, saveFile } from '../inputs';
import { subcommand, type DefineCommand } from '../invocation';
import { table } from '../output';

type ByService = Partial<Record<Service, string>>;

const MARKS = { pass: 'ok', warning: 'warning', fail: 'FAILED' };

/** Collects `did-registry=VALUE`, with each API named as in its URL. */
function byService(text: string, earlier: ByService = {}): ByService {
  const [, path, value] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  const service = SERVICE_NAMES.find((name) => SERVICES[name].path === path);
  if (service) return { ...earlier, [service]: value };
  const paths = SERVICE_NAMES.map((name) => SERVICES[name].path).join(', ');
  throw new InvalidArgumentError(`Give API=VALUE, where API is one of ${paths}.`);
}

function profileLines(profile: NetworkProfile): string[] {
  const { name, kind, baseUrl, versions } = profile;
  const apis = apiTitles(versions);
  const notice = retirementNotice(profile);
  return table([
    ['Network', `${name} (${kind})`],
    ['Base URL', baseUrl],
    ...apis.map((api, index) => [index === 0 ? 'APIs' : '', api]),
    ...(notice ? [['Note', notice]] : []),
  ]);
}

function pinLines({ chainId, contracts, roots }: NetworkPins): string[] {
  return table([
    ['Chain id', String(chainId ?? 'not pinned yet')],
    ...contracts.map(({ registry, address }) => [registry, address ?? 'not pinned yet']),
    ...(roots.length > 0 ? roots.map((root) => ['Pinned root', root]) : [['Pinned roots', 'none']]),
  ]);
}

export const define: DefineCommand = (command, cli) => {
  command.description('list, add, select and test networks; pin their contracts and roots');

  subcommand(command, 'list', 'list the profiles; * marks the selected one', { isDefault: true }).action(async () => {
    const networks = await cli.callOffline('networks.list', {});
    const rowOf = (one: (typeof networks)[number]): string[] => [
      one.selected ? '*' : '',
      one.name,
      one.kind,
      generationOf(one.versions),
      one.baseUrl,
      one.replacedBy ? `no longer offered: use ${one.replacedBy}` : '',
    ];
    cli.out.table(networks, rowOf, ['', 'NAME', 'KIND', 'GENERATION', 'BASE URL', '']);
  });

  subcommand(command, 'show', "show the network's API versions and pins").action(async () => {
    const { network } = await cli.context();
    const pins = await cli.call('networks.pins', {});
    cli.out.result({ ...network, ...pins }, [...profileLines(network), '', ...pinLines(pins)]);
  });

  subcommand(command, 'add <name> <base-url>', 'add a profile; its API versions are detected')
    .addOption(
      new Option('--generation <name>', 'take these versions without asking').choices(['core', 'current', 'older']),
    )
    .option('--api <api=version>', 'set one version, such as timestamp=v5 (repeatable)', byService)
    .option('--production', 'label it as production in every review')
    .action(async (name, baseUrl, options: { generation?: Generation; api?: ByService; production?: boolean }) => {
      const { api: versions, ...rest } = options;
      const profile = await cli.callOffline('networks.add', { name, baseUrl, versions, ...rest });
      cli.out.result(profile, [
        ...profileLines(profile),
        '',
        `Select it with \`trustdesk network use ${profile.name}\`.`,
      ]);
    });

  subcommand(command, 'use <name-or-url>', 'select the network that commands and the console use by default').action(
    async (network: string) => {
      const profile = await cli.callOffline('networks.select', { network });
      cli.out.result(
        profile,
        `Selected ${profile.name} (${profile.baseUrl}). ${retirementNotice(profile) ?? ''}`.trim(),
      );
    },
  );

  subcommand(command, 'remove <name>', 'remove a profile; its identities, journal and mirror are kept').action(
    async (name: string) => {
      await cli.callOffline('networks.remove', { name });
      cli.out.result({ removed: name }, `Removed ${name}. Its data returns if you add the same base URL again.`);
    },
  );

  subcommand(
    command,
    'test [name-or-url]',
    "check each API, the chain id, the pinned contracts and this computer's clock",
  ).action(async (network?: string) => {
    await cli.context({ offline: network !== undefined });
    const report = await cli.call('networks.test', { network });
    const rows = report.checks.map(({ status, subject, message, remedy = '', milliseconds }) => [
      MARKS[status],
      subject,
      milliseconds === undefined ? '' : `${milliseconds} ms`,
      `${message} ${remedy}`,
    ]);
    cli.out.result(report, [...table(rows), '', report.summary]);
    if (!report.canRead) cli.record('unavailable');
    else if (report.checks.some(({ status }) => status === 'fail')) cli.record('refused');
  });

  subcommand(command, 'record <file> [did...]', "save a node's public replies for a bug report; it only reads").action(
    async (out: string, parties: string[]) => {
      assertWritable(out);
      const dids = await Promise.all(parties.map(async (party) => didArgument(await cli.context(), party)));
      const { file, ...summary } = await cli.call('networks.record', { dids });
      await saveFile(cli, file, out, { secret: false });
      const gaps = summary.unanswered > 0 ? `, and ${plural(summary.unanswered, 'request')} that got none,` : '';
      cli.out.result(
        { file: out, ...summary },
        `Saved ${summary.replies} replies of ${summary.node}${gaps} in ${out}.`,
      );
    },
  );

  subcommand(command, 'pin', 'record the chain id and the contracts that transactions must name')
    .option('--chain-id <number>', 'the chain id', wholeNumber(1, Number.MAX_SAFE_INTEGER))
    .option('--contract <api=address>', 'such as trusted-issuers-registry=0x… (repeatable)', byService)
    .option('--forget', 'forget the chain id, the contracts and the nonces seen, after the network was reset')
    .action(async ({ chainId, contract, forget }: { chainId?: number; contract?: ByService; forget?: boolean }) => {
      let pins = await cli.call('networks.pins', {});
      if (chainId !== undefined || contract || forget) {
        const warning = "Change these only on the word of the network's operator.";
        await cli.confirm([...pinLines(pins), warning], 'Change the pins?');
        pins = await cli.call('networks.pin', { chainId, contracts: contract, forget });
      }
      cli.out.result(pins, pinLines(pins));
    });

  for (const [name, pinned, description] of [
    ['pin-root', true, 'accept only chains that end at this RootTAO, or at another pinned one'],
    ['unpin-root', false, 'take a RootTAO off the pinned ones'],
  ] as const) {
    subcommand(command, `${name} <did>`, description).action(async (root: string) => {
      const pins = await cli.call('networks.pinRoot', { root: await partyInput(cli, root), pinned });
      const none = 'No root is pinned, so any RootTAO of the registry is accepted.';
      cli.out.result(pins, pins.roots.length > 0 ? ['Pinned roots:', ...pins.roots] : none);
    });
  }
};
