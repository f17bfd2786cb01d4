import { fileInput } from '../inputs';
import { subcommand, type DefineCommand } from '../invocation';
import { finishInterruptedJobs, runReview } from '../review';

export const define: DefineCommand = (command, cli) => {
  command.description('browse the Schemas Registry, and register schemas');

  subcommand(command, 'list', 'list the schemas by title').action(async () => {
    const { items, offline } = await cli.call('schemas.list', {});
    for (const schema of items)
      cli.out.result(schema, `${schema.multibaseId.padEnd(45)}  ${schema.title ?? '(untitled)'}`);
    if (offline) cli.out.note("The registry did not answer, so these are the mirror's.");
  });

  subcommand(command, 'show <id>', 'print a schema').action(async (id: string) => {
    const { file: _file, ...detail } = await cli.call('schemas.get', { id });
    cli.out.result(detail, JSON.stringify(detail.schema, null, 2).split('\n'));
  });

  subcommand(command, 'fields <id>', 'list the claims that a schema describes').action(async (id: string) => {
    const { fields } = await cli.call('schemas.get', { id });
    cli.out.table(fields, ({ name, kind, required, title, choices }) => [
      name,
      choices ? choices.map(String).join('|') : kind,
      required ? 'required' : 'optional',
      title,
    ]);
    if (fields.length === 0) cli.out.text('It describes no claims, so any may be given.');
  });

  subcommand(command, 'register <file>', 'register a JSON Schema, or revise the titles and descriptions of one')
    .requiredOption('--as <name>', 'an identity that holds the policy to register schemas')
    .action(async (file: string, { as }: { as: string }) => {
      await finishInterruptedJobs(cli);
      const source = await fileInput(cli, file);
      const { review, ...schema } = await cli.call('schemas.register', { as, source });
      if (review) await runReview(cli, review);
      cli.out.result(
        { ...schema, changed: review !== undefined },
        `${review ? 'Registered' : 'Already registered'}: ${schema.multibaseId}`,
      );
    });
};
