import { createHash } from 'node:crypto';
import { offersMethod } from '@ebsi/contracts/catalogue';
import { ISSUER_TYPES } from '@ebsi/replies';
import type { Input } from '@shared/api/index';
import type { FileHandle } from '@shared/api/operation';
import { TrustdeskError } from '@shared/errors/index';
import type { Task } from '@shared/progress';
import type { Actor } from '@shared/review';
import { statedAttributeId } from '@trust/chain/link';
import { roleOf } from '@trust/chain/rules';
import { isLegalEntityDid } from '@trust/did/ebsi';
import { readTokens } from '@trust/intake/read-tokens';
import { textOf } from '@trust/json';
import { normaliseAttributeId } from '@trust/references';
import { locate } from '@ebsi/references';
import { openJudge } from '../chain/judge';
import { credentialIn } from '../chain/read-terms';
import { hexOf } from '../chain/registry-calls';
import type { Context } from '../context';
import { fileExchange } from '../files/exchange';
import { readUserFile } from '../files/user-files';
import { requireIdentity } from '../identities/find-identity';
import type { Proposal } from '../jobs/proposal';
import { ebsiReader } from '../networks/clients';

const MAX_FILE_BYTES = 256 * 1024;

/** An accreditation that the signer really issued, under an attribute of its own on this network that is in force. */
async function readAccreditation(context: Context, file: FileHandle, signer: Actor) {
  const refuse = (why: string): TrustdeskError =>
    new TrustdeskError('INVALID_INPUT', `${file.name} ${why}.`, {
      remedy: 'See what it holds with `trustdesk verify`.',
    });
  const tokens = readTokens(await readUserFile(fileExchange(context).pathOf(file), MAX_FILE_BYTES, file.name));
  const token = tokens.length === 1 ? tokens[0]?.token : undefined;
  const credential = token && credentialIn(token);
  if (!token || !credential) throw refuse('does not hold exactly one credential as a JWT');
  const role = roleOf(credential.types);
  if (role !== 'TAO' && role !== 'TI') throw refuse('is not the accreditation of a TAO or a Trusted Issuer');
  const [did, another] = credential.holders;
  if (!did || another || !isLegalEntityDid(did)) throw refuse('is not made out to one organisation');
  if (credential.issuer !== signer.did) throw refuse(`was not issued by ${signer.name}`);
  if ((credential.validity.until?.seconds ?? Infinity) * 1000 < context.now().getTime()) throw refuse('has expired');

  const judge = await openJudge(context);
  if (!(await judge.isSigned(token))) throw refuse(`has no signature that a key of ${signer.name} confirms`);
  const { place, resource } = locate(credential.cited[0] ?? '', judge.evidence.network);
  if (place !== 'here' || resource?.kind !== 'attribute' || resource.did !== signer.did) {
    throw refuse(`cites no accreditation of ${signer.name} on ${context.network.name}`);
  }
  const { verdict, reason } = await judge.attribute(signer.did, resource.id);
  if (verdict !== 'valid') throw refuse(`cites an accreditation that cannot be relied on (${reason})`);
  return { token, did, role, under: resource.id, reserved: textOf(statedAttributeId(credential, did)) };
}

export async function planFiling(context: Context, input: Input<'attributes.file'>, task: Task): Promise<Proposal> {
  if (!offersMethod(context.network.versions, 'issuersRegistry', 'insertIssuer')) {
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
  if (await reader.attribute(did, createHash('sha256').update(token).digest('hex'), { signal })) {
    throw new TrustdeskError('INVALID_INPUT', 'The registry holds this very accreditation already.', {
      remedy: 'To accredit the organisation again, issue a new one.',
    });
  }

  const method = (await reader.issuer(did, { signal })) ? 'updateIssuer' : 'insertIssuer';
  const args = {
    did,
    attributeData: hexOf(token),
    ...(current && { prevAttributeHash: `0x${current.hash}` }),
    issuerType: ISSUER_TYPES.indexOf(role),
    taoDid: signer.did,
    attributeIdTao: `0x${under}`,
  };
  const title = `File an accreditation for ${did}`;
  return {
    title,
    summary: `${signer.name} makes ${did} a ${role === 'TI' ? 'Trusted Issuer' : role} at once, without its acceptance.`,
    changes: [
      { subject: current ? `Attribute ${replacedId}` : 'A new attribute', before: current?.issuerType, after: role },
    ],
    warnings: current?.issuerType === 'Revoked' ? ['This attribute is revoked, and filing reinstates it.'] : [],
    steps: [{ kind: 'transaction', title, signer, call: { service: 'issuersRegistry', method, args } }],
  };
}
