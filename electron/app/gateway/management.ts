import { namer, presentTree } from '@app/mirror/names/naming';
import type { Handlers } from '@app/workspace/context';
import type { gatewayApi, ManagementMethod } from '@shared/api/gateway';
import { TrustdeskError } from '@shared/errors/index';
import { describeGrant, isGrantedBy } from '@shared/gateway/listed-issuer';
import { filterFor } from '@shared/text';
import { issuerFault } from '@trust/did/fault';
import { attemptLog } from './attempt-log';
import { importIssuers } from './issuers-list/import-issuers';
import { issuersList, parseListedIssuer } from './issuers-list/issuers-list';
import { serviceCatalogue } from './services/catalogue';
import { parseService } from './services/check-service';

/** Management of the gateway whose database this process can reach. */
export const management: Handlers<Pick<typeof gatewayApi, ManagementMethod>> = {
  async 'gateway.services'(context) {
    const catalogue = await serviceCatalogue(context);
    // The services of the file and the database are worth showing even if this fails.
    if (catalogue.awaitsRemote) await catalogue.readRemote().catch(() => undefined);
    return catalogue.all();
  },
  async 'gateway.saveService'(context, input) {
    const service = parseService(input.service);
    await (await serviceCatalogue(context))[input.mode === 'create' ? 'add' : 'replace'](service);
    return service;
  },
  'gateway.removeService': async (context, { id }) => (await serviceCatalogue(context)).remove(id),

  async 'gateway.issuers'(context, { search, offset, limit }) {
    const { documents } = await issuersList(context);
    if (!search) return { total: await documents.count(), items: await documents.slice({ offset, limit }) };
    const nameOf = namer({ context, tree: presentTree(context) });
    const matches = filterFor(search);
    const found = (await documents.all()).filter(
      ({ did, credentials }) =>
        did.toLowerCase().includes(search.toLowerCase()) ||
        matches(nameOf(did).name, did, ...credentials.map((one) => one.credentialsType)),
    );
    return { total: found.length, items: found.slice(offset, offset + limit) };
  },
  async 'gateway.saveIssuer'(context, input) {
    const issuer = parseListedIssuer(input.issuer);
    const list = await issuersList(context);
    if (input.mode === 'replace') return list.replace(issuer);
    const fault = issuerFault(issuer.did);
    if (fault) throw new TrustdeskError('DID_MALFORMED', `It would never match an issuer. ${fault}`);
    await list.add(issuer);
    return issuer;
  },
  'gateway.removeIssuer': async (context, { did }) => (await issuersList(context)).remove(did),
  async 'gateway.removeGrant'(context, { did, ...grant }) {
    return (await issuersList(context)).edit(did, (stored) => {
      const others = stored.filter((permission) => !isGrantedBy(permission, grant));
      if (others.length < stored.length) return others;
      throw new TrustdeskError('INVALID_INPUT', `The scope ${describeGrant(grant)} grants nothing to ${did}.`, {
        remedy: 'Check the scope and its type against the list of issuers.',
      });
    });
  },
  'gateway.importIssuers': importIssuers,

  'gateway.logins': async (context, selection) => (await attemptLog(context)).page(selection),
  'gateway.presentation': async (context, { id }) => (await attemptLog(context)).presentation(id),
  'gateway.forgetPresentation': async (context, { id }) => (await attemptLog(context)).store.forgetPresentation(id),
};

export function isManagementMethod(method: string): method is ManagementMethod {
  return Object.hasOwn(management, method);
}
