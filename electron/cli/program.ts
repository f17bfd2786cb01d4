import { Command, CommanderError } from 'commander';
import { explainError } from '@app/workspace/explain-error';
import { productVersion } from '@app/workspace/installation';
import { TrustdeskError } from '@shared/errors/index';
import { duration, nonEmpty } from './arguments';
import { COMMANDS } from './command-table';
import { EXIT_STATUS, Finished, Invocation, type GlobalOptions } from './invocation';
import { textLines } from './output';

const TAKE_A_VALUE = ['--network', '--propose', '--by', '--valid-for'];

/** Only the command that is named is loaded. Help, and the answer to an unknown name, need them all. */
function commandsNeededBy(args: readonly string[]): string[] {
  if (args[0] === '-V' || args[0] === '--version') return [];
  const name = args.find((arg, index) => !arg.startsWith('-') && !TAKE_A_VALUE.includes(args[index - 1] ?? ''));
  return name && Object.hasOwn(COMMANDS, name) ? [name] : Object.keys(COMMANDS);
}

/** Further lines are indented, so that what a message quotes cannot pose as a message of its own. */
function hanging(message: string): string[] {
  return message.split('\n').map((line, index) => (index ? `  ${line}` : line));
}

export async function buildProgram(cli: Invocation, needed = Object.keys(COMMANDS)): Promise<Command> {
  const program = new Command('trustdesk')
    .description('Govern EBSI trust chains: accredit, verify down to the root, revoke, audit.')
    .version(productVersion(), '-V, --version')
    .option('--network <name-or-url>', "a profile's name or a base URL (default: the selected network)")
    .option('--json', 'print JSON Lines on standard output')
    .option('-y, --yes', 'answer yes to the review')
    .option('--propose <file>', "write the review as a proposal for the identity's team, and do nothing yet", nonEmpty)
    .option('--by <person>', 'who proposes it, which counts as one approval', nonEmpty)
    .option('--valid-for <length>', 'how long the proposal lasts, such as 12h (default: 7d)', duration)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(textLines(hanging(text.trimEnd()))) })
    .showHelpAfterError('Add --help to see how the command is called.')
    .exitOverride()
    .hook('preAction', (_program, command) => {
      cli.command = command;
      cli.configure(program.opts<GlobalOptions>());
      const { propose, by, validFor } = cli.options;
      if (propose ? !by : by || validFor) program.error('A proposal needs both --propose and --by.');
    })
    .hook('postAction', async () => {
      if (cli.options.propose) {
        throw new TrustdeskError(
          'PROPOSAL_CLOSED',
          'The command ran and needed no review, so no proposal was written.',
          { remedy: 'Leave out --propose.' },
        );
      }
      await cli.afterSuccess?.();
    });
  for (const [name, load] of Object.entries(COMMANDS)) {
    if (needed.includes(name)) (await load()).define(program.command(name), cli);
  }
  return program;
}

export async function run(args: readonly string[]): Promise<number> {
  const cli = new Invocation();
  try {
    const program = await buildProgram(cli, commandsNeededBy(args));
    await program.parseAsync(args, { from: 'user' });
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? EXIT_STATUS.fine : EXIT_STATUS.input;
    if (thrown instanceof Finished) return EXIT_STATUS[cli.outcome];
    const error = explainError(thrown);
    if (cli.out.json) cli.out.result({ error }, []);
    cli.out.note([...hanging(`Error: ${error.message}`), `${error.remedy} (${error.code})`]);
    if (process.env.TRUSTDESK_DEBUG && thrown instanceof Error) cli.out.note((thrown.stack ?? '').split('\n'));
    cli.record(cli.judges && error.kind === 'refused' ? 'unavailable' : error.kind);
  } finally {
    await cli.close();
  }
  return EXIT_STATUS[cli.outcome];
}
