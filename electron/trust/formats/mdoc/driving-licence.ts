import { attributesOf, type Certificate } from '../../certificates/certificate';
import { CHAIN_FIELD } from '../../certificates/certified-signer';
import { invalid, MDL_SIGNING, purposesOf } from '../../certificates/fitness';
import { says, type Findings, type Words } from '../../checks/findings';
import type { JsonObject } from '../../records';

const NAMESPACE = 'org.iso.18013.5.1';

/** What ISO 18013-5 asks of an mDL's signer (9.3.3 and Annex B). The EU's PIDs do not follow these rules. */
export function checkLicenceSigner(read: Findings, signer: Certificate, claims: Record<string, JsonObject>): void {
  const refuse = (predicate: Words) =>
    read.fail('key', 'CERTIFICATE_INVALID', invalid(signer, predicate).message, CHAIN_FIELD);
  const [country, authoritys] = (['subject', 'issuer'] as const).map(
    (name) => attributesOf(signer, 'country', name)[0],
  );
  const stated = claims[NAMESPACE]?.issuing_country;
  if (!purposesOf(signer).includes(MDL_SIGNING)) refuse('is not for signing driving licences');
  else if (country === undefined || country !== authoritys) refuse("does not name its authority's country");
  else if (stated !== undefined && stated !== country)
    refuse(
      says`is for the country ${{ expected: country }}, and the licence says that it is from ${{ found: stated }}`,
    );
}
