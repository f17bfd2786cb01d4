import { assertWritable } from '@app/workspace/files/user-files';
import { asOption, reasonOption } from '../chain/options';
import { addTakeOverOptions, exportRecords, printProof, takeOver, type TakeOverOptions } from '../handover';
import { fileInput, partyInput, saveFile, softwareOption, tokenOption, tokenUri } from '../inputs';
import { subcommand, type DefineCommand } from '../invocation';
import { ownJob } from '../review';

type Saving = { as: string; out: string };

export const define: DefineCommand = (command, cli) => {
  command.description('pass a DID to a new key holder, without copying a private key');

  subcommand(
    command,
    'request <did>',
    'step 1, by the successor: make keys for that DID (or card), and write their card',
  )
    .requiredOption('--name <name>', 'what to call it in this workspace')
    .requiredOption('--out <file>', 'where the card goes')
    .addOption(tokenOption('the new keys'))
    .action(async (did: string, { name, out, pkcs11 }: { name: string; out: string; pkcs11?: string }) => {
      assertWritable(out);
      const request = { name, did: await partyInput(cli, did), pkcs11: await tokenUri(cli, pkcs11) };
      const identity = await cli.call('handover.request', request);
      const { file, fingerprint } = await cli.call('identities.card', { name: identity.did });
      await saveFile(cli, file, out);
      cli.out.result({ ...identity, fingerprint, file: out }, `Wrote ${out}. Its fingerprint is ${fingerprint}.`);
      cli.out.note('Step 2, by the present holder: trustdesk handover grant CARD --as NAME --out FILE');
    });

  subcommand(
    command,
    'grant <card>',
    "step 2, by the present holder: add the successor's keys, and write the records for them",
  )
    .addOption(asOption())
    .requiredOption('--out <file>', 'where the records go')
    .addOption(reasonOption())
    .action(async (card: string, { as, out, reason }: Saving & { reason?: string }) => {
      assertWritable(out);
      await ownJob(cli, async () => cli.call('handover.grant', { as, card: await fileInput(cli, card), reason }));
      await exportRecords(cli, as, out);
    });

  subcommand(command, 'export', 'write the file of the last grant again')
    .addOption(asOption('the identity that is handed over'))
    .requiredOption('--out <file>', 'where the records go')
    .action(({ as, out }: Saving) => exportRecords(cli, as, out));

  addTakeOverOptions(command.command('finish <file>').addOption(asOption()))
    .description('step 3, by the successor: end every other key, sign again what they signed, and prove it')
    .action((file: string, options: TakeOverOptions & { as: string }) =>
      takeOver(cli, async () => cli.call('handover.finish', { ...options, file: await fileInput(cli, file) })),
    );

  addTakeOverOptions(command.command('replace').addOption(asOption()))
    .description('all steps in one, where the workspace stays: new keys here or on a token, and all others end')
    .addOption(tokenOption('the new keys'))
    .addOption(softwareOption())
    .action((options: TakeOverOptions & { as: string; pkcs11?: string; software?: boolean }) =>
      takeOver(cli, async () =>
        cli.call('handover.replace', { ...options, pkcs11: await tokenUri(cli, options.pkcs11) }),
      ),
    );

  subcommand(command, 'proof', 'ask the registries what the old keys can still do; exits 1 unless they have ended')
    .addOption(asOption('the identity that was taken over'))
    .option('--out <file>', 'also write it to a file')
    .action(({ as, out }: { as: string; out?: string }) => printProof(cli, as, out));
};
