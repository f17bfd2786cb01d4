import { ebsiReader } from '@app/mirror/clients';
import { baseOf, documentKeys } from '@app/signing/identities/document-keys';
import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import { keyLabel } from '@app/signing/steps/names';
import type { Context } from '@app/workspace/context';
import { findIdentity } from '@app/workspace/stores/identities';
import type { DidKey, DidView } from '@shared/dids';
import type { Identity } from '@shared/identity';
import type { Json } from '@shared/review';
import { idOf, isObject, listOf, stringsOf, textOf } from '@trust/json';
import { keysInDays, waysIn } from '../documents/control';
import { recoveryKeyIds } from '../documents/outside-keys';

const SOON_DAYS = 90;

async function warningsFor(context: Context, { did, name, keys: own }: Identity, listed: DidKey[]): Promise<string[]> {
  const inUse = own.filter(({ state, role }) => state === 'active' && role !== 'encryption');
  const warnings = inUse.flatMap(({ id, role, fingerprint }) => {
    const key = listed.find((entry) => entry.id === id && entry.held);
    const subject = `The ${keyLabel(role, fingerprint)}`;
    if (!key) return [`${subject} is not in the document, so what it signs is refused.`];
    return key.endsSoon ? [`${subject} ends within ${SOON_DAYS} days. Rotate it before then.`] : [];
  });
  if (!(await waysIn(context, did)).some(({ isOurs }) => isOurs))
    warnings.unshift(`No key in this workspace controls ${name}.`);
  return warnings;
}

export async function showDid(context: Context, nameOrDid: string): Promise<DidView> {
  const { did, name } = partyByNameOrDid(context, nameOrDid);
  const document = did.startsWith('did:ebsi:') ? await ebsiReader(context).didDocument(did) : undefined;
  if (!document)
    return { did, name, registered: false, controllers: [], keys: [], services: [], baseDocument: {}, warnings: [] };
  const identity = findIdentity(context, did);
  const later = await keysInDays(context, did, SOON_DAYS);
  const recovery = recoveryKeyIds(context, did);
  const keys = documentKeys(document).map(({ id, publicJwk, thumbprint, fingerprint, purposes }): DidKey => {
    const held = identity?.keys.find((key) => key.id === id && key.thumbprint === thumbprint);
    return {
      id,
      kind: textOf(publicJwk?.crv) ?? textOf(publicJwk?.kty) ?? 'unreadable',
      fingerprint,
      purposes,
      held: held && { role: held.role, state: held.state },
      recovery: recovery.includes(id) || undefined,
      endsSoon: !later.some((key) => key.id === id),
    };
  });
  return {
    did,
    name,
    registered: true,
    controllers: stringsOf(document.controller).map((controller) => ({
      did: controller,
      name: findIdentity(context, controller)?.name,
    })),
    keys,
    services: listOf(document.service)
      .filter(isObject)
      .map(({ serviceEndpoint, ...service }) => ({
        id: idOf(service) ?? '',
        type: stringsOf(service.type).join(', '),
        endpoint:
          textOf(serviceEndpoint)?.replace(/(?<=;base64,.{24}).+/, '…') ?? JSON.stringify(serviceEndpoint ?? null),
      })),
    baseDocument: baseOf(document) as Json,
    warnings: identity ? await warningsFor(context, identity, keys) : [],
  };
}
