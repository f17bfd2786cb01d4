import { ebsiReader } from '@app/mirror/clients';
import { named } from '@app/mirror/names/named';
import { writeStep, type Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { readChosenFile } from '@app/workspace/files/exchange';
import { requireIdentity } from '@app/workspace/stores/identities';
import type { Intent } from '@ebsi/intents';
import type { Input } from '@shared/api/index';
import type { FileHandle } from '@shared/api/operation';
import { capabilitiesOf } from '@shared/capabilities';
import { TrustdeskError } from '@shared/errors/index';
import type { Actor } from '@shared/review';
import { readFiledBody } from '@trust/chain/filed-body';
import { isLegalEntityDid } from '@trust/did/ebsi';
import { statedAttributeId } from '@trust/formats/credential';
import { readTokens } from '@trust/intake/read-tokens';
import { textOf } from '@trust/json';
import { normaliseAttributeId } from '@trust/references';
import { sha256 } from '@trust/sha256';
import { roleOf } from '@trust/vocabulary';
import { readAuthority } from '../accreditations/authority';
import { readIssuerAttributes } from '../accreditations/issuer-attributes';
import { openJudge } from '../accreditations/judge';
import { readTerms } from '../accreditations/read-terms';
import { describeRevocation, revocationsUndone } from '../grant/past-revocations';

const MAX_FILE_BYTES = 256 * 1024;

/** An accreditation that the signer really issued, under an attribute of its own on this network that is in force. */
async function readAccreditation(context: Context, file: FileHandle, signer: Actor) {
  const refuse = (why: string): TrustdeskError =>
    new TrustdeskError('INVALID_INPUT', `${file.name} ${why}.`, {
      remedy: 'See what it holds with `trustdesk verify`.',
    });
  const tokens = readTokens(await readChosenFile(context, file, MAX_FILE_BYTES));
  const token = tokens.length === 1 ? tokens[0]?.token : undefined;
  const credential = token && readFiledBody(token);
  if (!token || !credential) throw refuse('does not hold exactly one credential as a JWT');
  const role = roleOf(credential.types);
  if (role !== 'TAO' && role !== 'TI') throw refuse('is not the accreditation of a TAO or a Trusted Issuer');
  const [did, another] = credential.holders;
  if (!did || another || !isLegalEntityDid(did)) throw refuse('is not made out to one organisation');
  if (credential.issuer !== signer.did) throw refuse(`was not issued by ${signer.name}`);
  if ((credential.validity.until?.seconds ?? Infinity) * 1000 < context.now().getTime()) throw refuse('has expired');

  const judge = await openJudge(context);
  if (!(await judge.isSigned(token))) throw refuse(`has no signature that a key of ${signer.name} confirms`);
  const { place, resource } = judge.evidence.references.locate(credential.cited[0] ?? '');
  if (place !== 'here' || resource?.kind !== 'attribute' || resource.did !== signer.did) {
    throw refuse(`cites no accreditation of ${signer.name} on ${context.network.name}`);
  }
  const { verdict, reason } = await judge.attribute(signer.did, resource.id);
  if (verdict !== 'valid') throw refuse(`cites an accreditation that cannot be relied on (${reason})`);
  return { token, did, role, under: resource.id, reserved: textOf(statedAttributeId(credential, did)) };
}

export async function planFiling(context: Context, input: Input<'attributes.file'>, task: Task): Promise<Proposal> {
  if (!capabilitiesOf(context.network).filesWholeAttributes) {
    throw new TrustdeskError('METHOD_UNSUPPORTED', 'On this network, only its subject can file an accreditation.', {
      remedy: 'Invite it with `trustdesk accredit`.',
    });
  }
  const identity = await requireIdentity(context, input.as, task);
  const signer = { did: identity.did, name: identity.name };
  const { token, did, role, under, reserved } = await readAccreditation(context, input.file, signer);
  if (input.did && input.did !== did)
    throw new TrustdeskError('INVALID_INPUT', `It is made out to another DID, ${did}.`);

  const reader = ebsiReader(context);
  const { signal } = task;
  const replaces = input.replaces ?? reserved;
  const replacedId = replaces === undefined ? undefined : normaliseAttributeId(replaces);
  if (reserved !== undefined && normaliseAttributeId(reserved) !== replacedId) {
    throw new TrustdeskError(
      'INVALID_INPUT',
      'It was issued for another attribute, and would not be valid in this one.',
    );
  }
  const current = replacedId ? await reader.attribute(did, replacedId, { signal }) : undefined;
  if (replaces !== undefined && !current) {
    throw new TrustdeskError('INVALID_INPUT', `${did} has no attribute ${replaces.slice(0, 66)} to file it in.`);
  }
  if (await reader.attribute(did, sha256(token), { signal })) {
    throw new TrustdeskError('INVALID_INPUT', 'The registry holds this very accreditation already.', {
      remedy: 'To accredit the organisation again, issue a new one.',
    });
  }

  const attributes = await readIssuerAttributes(context, did, task);
  const wanted = { role: role === 'TI' ? 'ti' : 'tao', scope: readTerms(token)?.scope ?? [] } as const;
  const undone =
    attributes.find(({ filing, revisionId }) => filing === 'revoked' && revisionId === current?.hash) ??
    (await revocationsUndone(context, await readAuthority(context, identity, { task }), attributes, wanted))[0];
  const revocation = undone && describeRevocation(context, named(context, did), undone);
  if (revocation && !input.reinstate) throw new TrustdeskError('REVOCATION_STANDS', revocation);

  const filing = { did, token, role, parent: { did: signer.did, attributeId: under } };
  const intent: Intent =
    attributes.length > 0
      ? { kind: 'fileFurtherAttribute', ...filing, replacesRevision: current?.hash }
      : { kind: 'fileFirstAttribute', ...filing };
  const title = `File an accreditation for ${did}`;
  return {
    title,
    summary: `${signer.name} makes ${did} a ${role === 'TI' ? 'Trusted Issuer' : role} at once, without its acceptance.`,
    changes: [
      { subject: current ? `Attribute ${replacedId}` : 'A new attribute', before: current?.issuerType, after: role },
    ],
    warnings: revocation ? [`${revocation} This undoes that.`] : [],
    steps: [writeStep(signer, intent)],
  };
}
