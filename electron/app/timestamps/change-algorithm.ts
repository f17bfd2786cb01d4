import { copyAlgorithms } from '@app/mirror/copies/copy-timestamp';
import { propose } from '@app/signing/jobs/propose';
import { assertPolicy, registeredIdentity } from '@app/signing/jobs/registered-identity';
import { writeStep } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import type { Intent } from '@ebsi/intents';
import type { AlgorithmChange } from '@shared/api/timestamps';
import { capabilitiesOf } from '@shared/capabilities';
import { TrustdeskError } from '@shared/errors/index';
import type { Review } from '@shared/review';
import { HASH_FUNCTION_NAMES, HASH_FUNCTIONS, type HashAlgorithm } from '@shared/timestamps';

type Row = Omit<HashAlgorithm, 'id'>;

const textOf = ({ ianaName, multihash, bits, oid, active }: Row): string =>
  `${ianaName} (${[multihash, `${bits} bits`, oid].filter(Boolean).join(', ')}), ${active ? 'active' : 'revoked'}`;

function completed(change: AlgorithmChange, held: Row | undefined): Row {
  const standard = HASH_FUNCTION_NAMES.find((name) => name === change.multihash);
  const base: Partial<Row> = held ?? (standard ? HASH_FUNCTIONS[standard] : {});
  const { multihash = base.multihash, bits = base.bits, oid = base.oid ?? '', active = base.active ?? true } = change;
  if (multihash && bits)
    return { multihash, bits, oid, active, ianaName: change.ianaName ?? base.ianaName ?? multihash };
  throw new TrustdeskError('INVALID_INPUT', 'A new hash algorithm needs its multihash name and its length in bits.');
}

export async function changeAlgorithm(context: Context, change: AlgorithmChange, task: Task): Promise<Review> {
  const { id } = change;
  const identity = await registeredIdentity(context, change.as, 'change hash algorithms', task);
  await assertPolicy(context, identity, id === undefined ? 'addHashAlgorithm' : 'changeHashAlgorithm', task);
  const table = await copyAlgorithms(context, task);
  const held = table.find((row) => row.id === id);
  const refuse = (message: string, remedy = 'See the table with `trustdesk timestamp algorithm list`.') =>
    new TrustdeskError('INVALID_INPUT', message, { remedy });
  if (id !== undefined && !held) throw refuse(`There is no hash algorithm ${id}.`);
  const row = completed(change, held);
  if (held && textOf(held) === textOf(row)) throw refuse(`Hash algorithm ${id} is like that already.`);
  if (table.some((other) => other !== held && other.ianaName === row.ianaName && held?.ianaName !== row.ianaName))
    throw refuse(`A hash algorithm is named ${row.ianaName} already.`);
  if (held?.ianaName === row.ianaName && !capabilitiesOf(context.network).algorithmUpdateKeepsName)
    throw refuse('This network refuses an update that keeps the name.', 'Give it another name as well.');

  const title = held ? 'Change a hash algorithm' : 'Add a hash algorithm';
  const intent: Intent = held
    ? { kind: 'changeHashAlgorithm', id: held.id, ...row }
    : { kind: 'addHashAlgorithm', ...row };
  const redefines = held && (held.bits !== row.bits || held.multihash !== row.multihash);
  return propose(context, {
    title,
    summary: `${identity.name} ${held ? 'changes' : 'adds'} the hash algorithm ${row.ianaName}, for everyone on this network.`,
    steps: [writeStep(identity, intent)],
    changes: [{ subject: `Hash algorithm ${id ?? table.length}`, before: held && textOf(held), after: textOf(row) }],
    warnings: [
      ...(held?.active && !row.active ? ['Nobody can timestamp with it afterwards. Its timestamps stay.'] : []),
      ...(redefines ? ['Its earlier timestamps will be served under the new definition, or not at all.'] : []),
    ],
    confirmText: held ? held.ianaName : undefined,
  });
}
