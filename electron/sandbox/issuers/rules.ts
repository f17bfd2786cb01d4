import { z } from 'zod';
import type { TokenGrant } from '../authorisation/access-tokens';
import { ISSUER_TYPES } from '../contracts/issuers/store';
import { proxyFault } from '../credentials/proxies';
import { RpcError } from '../problem';
import { bytes32, did, hex, uint } from '../rpc/fields';
import { FieldFault, renamed, requireSubject, rule, type Params, type Registry } from '../rpc/rules';
import type { Sandbox } from '../sandbox';

const position = {
  issuerType: uint.refine((type) => type < ISSUER_TYPES.length, 'Must be 0, 1, 2, 3 or 4'),
  taoDid: did,
  attributeIdTao: bytes32,
};

const fromOlderNames = renamed({ attributeId: 'revisionId', taoAttributeId: 'attributeIdTao' });

/** v4 knows only the older names. v5 is given both, as clients of both ages call it. */
function adapt(params: Params, { versions }: Sandbox): Params {
  const { revisionId, attributeIdTao, ...older } = params;
  return fromOlderNames(versions.issuersRegistry === 'v4' ? older : params);
}

async function checkProxy<Args extends { proxyData: string }>(args: Args, _: TokenGrant, sandbox: Sandbox) {
  const fault = await proxyFault(sandbox, args.proxyData);
  if (!fault) return;
  if (sandbox.versions.issuersRegistry === 'v5') throw new FieldFault('proxyData', fault);
  throw new RpcError('proxyData must be a valid issuer proxy (stringified JSON document)');
}

const COUNTS = 'string did, uint256 attributeVersionCount, uint256 attributesCount';

const MISSPELT_EVENT = 'AddAtrributeRevision';

export const issuersRegistry: Registry = {
  service: 'issuersRegistry',
  scopes: ['tir_write'],
  signerControlsSubject: true,
  events: [
    ...['AddAttributeRevision', MISSPELT_EVENT].map(
      (name) => `${name}(string did, bytes32 indexed attributeId, bytes32 indexed revisionId, uint8 issuerType)`,
    ),
    ...['Add', 'Update', 'Remove'].map((verb) => `${verb}IssuerProxy(string did, bytes32 indexed proxyId)`),
    `AddIssuerAttribute(bytes32 indexed didHash, bytes32 indexed firstAttrHash, ${COUNTS})`,
    `UpdateIssuerAttribute(bytes32 indexed didHash, bytes32 indexed newAttrHash, bytes32 indexed previousAttrHash, bytes32 firstAttrHash, ${COUNTS})`,
  ],
  eventNamesOf2023: { AddAttributeRevision: MISSPELT_EVENT },
  rules: {
    setAttributeMetadata: rule({
      adapt,
      params: z.object({ did, revisionId: bytes32, ...position }),
      run: ({ issuers }, call, args) => issuers.setAttributeMetadata(call, args),
    }),
    setAttributeData: rule({
      scopes: ['tir_invite', 'tir_write'],
      params: z.object({ did, attributeId: bytes32, attributeData: hex }),
      check({ did, attributeId }, grant, { versions, visible }) {
        if (grant.scope === 'tir_invite') requireSubject(did, grant);
        if (versions.issuersRegistry === 'v4') return;
        const revision = visible.issuers.revisions.get(attributeId);
        if (!revision) throw new RpcError(`Attribute ${attributeId} does not exist`);
        if (revision.did !== did) throw new RpcError(`Attribute ${attributeId} does not relate to ${did}`);
      },
      run: ({ issuers }, call, args) => issuers.setAttributeData(call, args),
    }),
    insertIssuer: rule({
      adapt,
      params: z.object({ did, attributeData: hex, ...position }),
      run: ({ issuers }, call, args) => issuers.insertIssuer(call, args),
    }),
    updateIssuer: rule({
      adapt,
      params: z.object({ did, attributeData: hex, prevAttributeHash: bytes32.optional(), ...position }),
      run: ({ issuers }, call, args) => issuers.updateIssuer(call, args),
    }),
    addIssuerProxy: rule({
      params: z.object({ did, proxyData: z.string() }),
      check: checkProxy,
      run: ({ issuers }, call, args) => issuers.addIssuerProxy(call, args),
    }),
    updateIssuerProxy: rule({
      params: z.object({ did, proxyId: bytes32, proxyData: z.string() }),
      check: checkProxy,
      run: ({ issuers }, call, args) => issuers.updateIssuerProxy(call, args),
    }),
    removeIssuerProxy: rule({
      params: z.object({ did, proxyId: bytes32 }),
      run: ({ issuers }, call, args) => issuers.removeIssuerProxy(call, args),
    }),
  },
};
