import { schema as accreditation } from '@cef-ebsi/vcdm1.1-accreditation-schema';
import { schema as attestation } from '@cef-ebsi/vcdm1.1-attestation-schema';
import { schema as presentation } from '@cef-ebsi/vcdm1.1-presentation-schema';
import { schema as statusList } from '@cef-ebsi/vcdm1.1-revocation-statuslist-schema';
import type { JsonObject } from '../records';
import { diplomaSchema } from './diploma';
import { SCHEMA_IDS } from './ids';

export interface StandardSchema {
  name: string;
  id: string;
  schema: JsonObject;
}

/** What a new network starts with. The verifier does not use these: it asks the registry. */
export const STANDARD_SCHEMAS: StandardSchema[] = [
  { name: 'Attestation', id: SCHEMA_IDS.attestation, schema: attestation },
  { name: 'Accreditation', id: SCHEMA_IDS.accreditation, schema: accreditation },
  { name: 'Status list', id: SCHEMA_IDS.statusList, schema: statusList },
  { name: 'Presentation', id: SCHEMA_IDS.presentation, schema: presentation },
  { name: 'Diploma', id: SCHEMA_IDS.diploma, schema: diplomaSchema },
];
