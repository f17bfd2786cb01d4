import { capabilitiesOf } from '@shared/capabilities';
import { shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { registryUnavailable } from '../verify/references';
import { isSelfAttestation } from './rules';
import { proveSupportOffice, type Signed } from './support-office';

/** Where this holds, only a policy holder can file an attribute as RootTAO, and that filing is what makes a root. */
export const rootsSignThemselves = ({ of }: Inquiry): boolean =>
  capabilitiesOf(of.desk.evidence.network).rootsSignThemselves;

/** Step 5. A root writes its own attribute, so without this it could renew itself. */
export async function checkRoot(inquiry: Inquiry, did: string, signed: Signed): Promise<void> {
  const { pinnedRoots } = inquiry.of.desk.evidence.network;
  if (pinnedRoots.includes(did)) return;
  if (pinnedRoots.length > 0) {
    return inquiry.fail('accreditation', 'ROOT_UNTRUSTED', `The chain ends at ${did}, which is not a pinned root.`);
  }
  if (rootsSignThemselves(inquiry)) return;
  const { issuer = '' } = signed.body;
  const message = `The root ${did} was authorised by ${issuer === did ? 'itself' : shown(issuer)}, and not by the Support Office.`;
  await requireSupportOffice(inquiry, signed, 'ROOT_UNTRUSTED', message);
}

/** For an authorisation of a root that is judged by itself. `cited` is the accreditation that it rests on. */
export async function checkAuthorisesRoots(inquiry: Inquiry, did: string, cited: Signed): Promise<void> {
  const message = `Only the Support Office may authorise a root, and ${did} is not it.`;
  if (!isSelfAttestation(cited.body)) inquiry.fail('accreditation', 'ACCREDITATION_EXCEEDED', message);
  else if (!rootsSignThemselves(inquiry)) await requireSupportOffice(inquiry, cited, 'ACCREDITATION_EXCEEDED', message);
}

async function requireSupportOffice(
  inquiry: Inquiry,
  signed: Signed,
  code: 'ROOT_UNTRUSTED' | 'ACCREDITATION_EXCEEDED',
  refusal: string,
): Promise<void> {
  const proof = await proveSupportOffice(inquiry, signed);
  if (proof === 'no') inquiry.fail('accreditation', code, refusal);
  else if (proof === 'unproven') {
    const message = `${shown(signed.body.issuer)} lists the Support Office's key, but nothing shows that it holds that key. Pin the roots that you trust.`;
    inquiry.unknown('accreditation', 'ROOT_UNTRUSTED', message);
  } else if (proof !== 'proven') {
    registryUnavailable(inquiry, proof.unavailable, { check: 'accreditation', what: 'Who the Support Office is' });
  }
}
