import { named } from '@app/mirror/names/named';
import { cardOf, openSealed, sealToCard } from '@app/signing/identities/cards';
import { service, type Context, type Task } from '@app/workspace/context';
import { findIdentity, knownIdentity } from '@app/workspace/stores/identities';
import { workspaceStore } from '@app/workspace/workspace-database';
import { describeTerms } from '@shared/chain-words';
import { theOnly } from '@shared/errors/index';
import { activeKey } from '@shared/identity';
import type { Aim, Application, ApplicationState, Dialect, Kind } from '@shared/issuance';
import { IssuanceDocuments, issuanceTables } from '@store/issuance-documents';
import { lockIn, withLock } from '@store/process-lock';
import { readTerms } from '../../accreditations/read-terms';

/** What the applicant agreed to ask for. */
export type CredentialRequest = {
  id: string;
  did: string;
  issuer: string;
  dialect: Dialect;
  what: string;
  kinds: Kind[];
  aim?: Aim;
  /** To be asked for once the DID is registered. */
  later?: Kind;
  /** Set for a service wallet: its `client_id`. */
  walletUrl?: string;
  /** That is this workspace's gateway, which may be at another port by the time of the second request. */
  isSelfHosted?: boolean;
};

export interface StoredApplication extends CredentialRequest {
  version: 1;
  state: ApplicationState;
  /** Why the issuer will not answer. */
  refusal?: string;
  /** The accreditation that has arrived, which need not be the one that was asked for. */
  granted?: string;
  fingerprint?: string;
  createdAt: string;
  /** `Belongings`, encrypted to the identity where it has a key for that. */
  belongings?: string;
}

export interface Pending {
  kind: Kind;
  endpoint: string;
  bearer: string;
  /** In 1.0. */
  transaction?: string;
}

/** An authorisation to onboard lets anyone register the DID, and a deferred token collects one. */
export interface WalletSecrets {
  pending: Pending[];
  credentials: string[];
}

export const applications = workspaceStore(
  issuanceTables,
  (database) => new IssuanceDocuments<StoredApplication>(database, 'application'),
);

/** By application: why this process's last attempt to collect came to nothing. The request is still open. */
export const setbacks = service(() => new Map<string, string | undefined>());

export function requireApplication(context: Context, id: string): StoredApplication {
  return theOnly(applications(context).startingWith(id), 'APPLICATION_UNKNOWN', 'application', id);
}

/** A deferred credential is handed out once, so the console and a command must not both ask for it. */
export function alone<Result>(context: Context, task: Task, work: () => Promise<Result>): Promise<Result> {
  return withLock(lockIn(context.dataFolder, 'applications'), task.signal, work);
}

export async function secretsOf(context: Context, { did, belongings }: StoredApplication): Promise<WalletSecrets> {
  if (belongings === undefined) return { pending: [], credentials: [] };
  const text = belongings.startsWith('{')
    ? belongings
    : await openSealed(context, knownIdentity(context, did), belongings);
  return JSON.parse(text) as WalletSecrets;
}

export async function keep(context: Context, application: StoredApplication, belongings: WalletSecrets): Promise<void> {
  const card = cardOf(knownIdentity(context, application.did));
  const text = JSON.stringify(belongings);
  application.belongings = card.keys.some(({ role }) => role === 'encryption') ? await sealToCard(card, text) : text;
  const accreditation = belongings.credentials
    .map((token) => readTerms(token))
    .findLast((terms) => terms?.role && terms.role !== 'onboard');
  application.granted = accreditation && describeTerms(accreditation);
  application.state = belongings.pending.length > 0 ? 'waiting' : 'received';
  applications(context).save(application);
}

/** Not before it has ended: until the DID is registered, its authorisation to onboard is a secret. */
export const mayHoldCredentials = ({ state, kinds }: StoredApplication): boolean =>
  state === 'done' || (state === 'declined' && kinds.length > 1);

export function describeApplication(context: Context, application: StoredApplication): Application {
  const { id, did, issuer, granted, what, state, fingerprint, createdAt, refusal } = application;
  const setback = setbacks(context).get(id);
  const governs = application.kinds.some(({ role }) => role);
  const identity = fingerprint ? findIdentity(context, did) : undefined;
  const control = identity && activeKey(identity, 'control')?.fingerprint;
  const confirming = control
    ? ` If the accreditor asks which key controls the DID, its fingerprint is ${control}.`
    : '';
  const next = {
    waiting: setback
      ? `The request is still open. When last asked, ${setback}`
      : "The issuer's administrator has yet to decide.",
    received: governs ? 'Review and sign what it leads to in the registries.' : 'The credential has arrived.',
    done: governs ? `It is in the registries.${confirming}` : 'The credential has arrived.',
    declined: refusal ?? 'It was declined.',
  }[state];
  const applicant = named(context, did);
  return {
    id,
    applicant,
    issuer,
    what: granted ?? what,
    governs,
    mayHoldCredentials: mayHoldCredentials(application),
    state,
    next,
    fingerprint,
    createdAt,
  };
}
