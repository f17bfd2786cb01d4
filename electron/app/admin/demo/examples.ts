import { readIssuerAttributes } from '@app/governance/accreditations/issuer-attributes';
import { jwsSigner } from '@app/signing/identities/signers';
import type { Context, Task } from '@app/workspace/context';
import { requireIdentity } from '@app/workspace/stores/identities';
import { attributeUrl, schemaUrl } from '@ebsi/references';
import { PrivateKey } from '@keys/private-key';
import type { Example } from '@shared/api/demo';
import { TrustdeskError } from '@shared/errors/index';
import { createCredential, type CredentialDraft } from '@trust/create/credential';
import { createPresentation } from '@trust/create/presentation';
import { didKeyOf, didKeyUrl } from '@trust/did/key';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import type { JwsSigner } from '@trust/signer';

const AUDIENCE = 'https://employer.example';
const HOUR_MS = 3_600_000;

/** Its key is forgotten with the example. */
function throwawaySigner(): JwsSigner {
  const key = PrivateKey.generate('ES256');
  const did = didKeyOf({ ...key.publicJwk });
  return { did, kid: didKeyUrl(did), alg: 'ES256', sign: async (data) => key.sign(data) };
}

/** The parts of one example. It writes nothing to the ledger, and files nothing in the register. */
class Workshop {
  readonly holder = throwawaySigner();

  constructor(
    private readonly context: Context,
    private readonly task: Task,
  ) {}

  hoursFromNow(hours: number): Date {
    return new Date(this.context.now().getTime() + hours * HOUR_MS);
  }

  diplomaBy(issuer: JwsSigner, changes: Partial<CredentialDraft> = {}): Promise<string> {
    return createCredential(issuer, {
      types: ['Diploma'],
      subject: { id: this.holder.did, degree: 'Bachelor of Arts', fieldOfStudy: 'History' },
      schemaUrl: schemaUrl(this.context.network, SCHEMA_IDS.diploma),
      issuedAt: this.context.now(),
      expiresAt: this.hoursFromNow(24),
      ...changes,
    });
  }

  async diploma(changes: Partial<CredentialDraft> = {}): Promise<string> {
    const { context, task } = this;
    const university = await requireIdentity(context, 'university', task);
    const attributes = await readIssuerAttributes(context, university.did, task);
    const held = attributes.find(({ isInDate }) => isInDate) ?? attributes[0];
    const accreditationUrl = held && attributeUrl(context.network, university.did, held.attributeId);
    const signer = await jwsSigner(context, university, { reason: 'An example on the Verify screen' });
    return this.diplomaBy(signer, { accreditationUrl, ...changes });
  }

  async present(credential: string | Promise<string>, { by = this.holder, audience = AUDIENCE } = {}): Promise<string> {
    return createPresentation(by, { credentials: [await credential], audience, issuedAt: this.context.now() });
  }
}

function withBetterDegree(token: string): string {
  const [header, payload = '', signature] = token.split('.');
  const claims = Buffer.from(payload, 'base64url').toString().replace('Bachelor of Arts', 'Doctor of Philosophy');
  return [header, Buffer.from(claims).toString('base64url'), signature].join('.');
}

interface Recipe extends Omit<Example, 'token' | 'audience'> {
  /** The others need the demo chain. */
  worksAnywhere?: true;
  make(workshop: Workshop): Promise<string>;
}

const RECIPES: Recipe[] = [
  {
    id: 'sound',
    title: 'A sound diploma',
    description: 'Issued by university, which ministry accredited, and presented by its holder.',
    make: (shop) => shop.present(shop.diploma()),
  },
  {
    id: 'altered',
    title: 'An altered diploma',
    description: 'The holder raised the degree after university had signed.',
    make: (shop) => shop.present(shop.diploma().then(withBetterDegree)),
  },
  {
    id: 'borrowed',
    title: 'Someone else’s diploma',
    description: 'The diploma is real, but it was not made out to whoever presents it.',
    make: (shop) => shop.present(shop.diploma(), { by: throwawaySigner() }),
  },
  {
    id: 'replayed',
    title: 'Meant for another verifier',
    description: 'A presentation that was made for a bank is shown to an employer.',
    make: (shop) => shop.present(shop.diploma(), { audience: 'https://bank.example' }),
  },
  {
    id: 'early',
    title: 'Not valid yet',
    description: 'A diploma that takes effect later today.',
    make: (shop) => shop.present(shop.diploma({ validFrom: shop.hoursFromNow(6) })),
  },
  {
    id: 'self-made',
    title: 'A home-made diploma',
    description: 'Well signed, by a key that nobody accredited.',
    worksAnywhere: true,
    make: (shop) => shop.present(shop.diplomaBy(throwawaySigner())),
  },
  {
    id: 'cut-off',
    title: 'A cut-off paste',
    description: 'The end of the token was lost on its way.',
    worksAnywhere: true,
    make: async (shop) => (await shop.present(shop.diplomaBy(throwawaySigner()))).slice(0, -300),
  },
];

const recipesFor = ({ network }: Context): Recipe[] =>
  RECIPES.filter(({ worksAnywhere }) => worksAnywhere || network.kind === 'sandbox');

export function listExamples(context: Context): Omit<Example, 'token' | 'audience'>[] {
  return recipesFor(context).map(({ id, title, description }) => ({ id, title, description }));
}

export async function makeExample(context: Context, wanted: string, task: Task): Promise<Example> {
  const recipe = recipesFor(context).find(({ id }) => id === wanted);
  if (!recipe) throw new TrustdeskError('INVALID_INPUT', `There is no such example on ${context.network.name}.`);
  const { id, title, description } = recipe;
  return { id, title, description, audience: AUDIENCE, token: await recipe.make(new Workshop(context, task)) };
}
