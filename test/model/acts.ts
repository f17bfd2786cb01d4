import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { Workspace } from '../support/workspace';
import { TYPES, type Credential, type Model } from './model';
import type { Fault, World } from './world';

export interface Step {
  act: keyof typeof ACTS;
  /** Chooses among credentials and types. */
  pick: number;
  fault: Fault;
}

type Act = (world: World, model: Model, step: Step) => Promise<unknown>;

const picked = <Item>(items: readonly Item[], { pick }: Step) => items[pick % items.length];

/** As a user would: whatever a fault has stopped is typed again once the network is well. */
async function persist(world: World, workspace: Workspace, args: string[], { fault }: Step) {
  const first = await world.run(workspace, args, fault);
  return first.status === 0 || fault.kind === 'none' ? first : world.run(workspace, args);
}

async function verdictsOf(world: World, workspace: Workspace, model: Model, options: string[] = [], fault?: Fault) {
  writeFileSync(workspace.path('all.jwt'), model.credentials.map(({ token }) => `${token}\n`).join(''));
  const { status, records } = await world.run(workspace, ['verify', 'all.jwt', ...options], fault);
  if (status !== null) expect(records()).toHaveLength(model.credentials.length);
  return records().map(({ verdict, summary }, index) => ({ verdict, summary, credential: model.credentials[index]! }));
}

/** With a healthy network a verdict is the model's. Any other reader may also not know, but never contradicts it. */
export async function checkVerdicts(world: World, model: Model, reader?: { options?: string[]; fault?: Fault }) {
  if (model.credentials.length === 0) return;
  const workspace = reader ? world.auditor : world.verifier;
  for (const { verdict, summary, credential } of await verdictsOf(
    world,
    workspace,
    model,
    reader?.options,
    reader?.fault,
  )) {
    const allowed = [...model.verdictsOn(credential), ...(reader ? ['undetermined'] : [])];
    expect(allowed, `${credential.id} ${reader?.options ?? ''}: ${summary}`).toContain(verdict);
  }
}

/** Uploads the lists, and gives whether the workspace then finds them published. */
async function upload(world: World, step?: Step) {
  await world.run(world.college, ['status-list', 'export', world.hosted], step?.fault);
  return (await world.run(world.college, ['status-list', 'check'])).status === 0;
}

async function changeStatus(
  world: World,
  model: Model,
  step: Step,
  change: 'revoke' | 'suspend' | 'resume',
  credential?: Credential,
) {
  if (!credential) return;
  const { status, stderr } = await persist(world, world.college, ['credential', change, credential.id], step);
  const isTakenUp = status === 0 || status === 3;
  if (!model.wasRestored && credential.revoked === 'no') expect(isTakenUp, stderr).toBe(true);
  // Exit 0 says that it is published. Exit 3 says that the lists must be uploaded first.
  const isPublished = status === 0 || (isTakenUp && (await upload(world)));
  if (!model.wasRestored && isTakenUp) expect(isPublished, stderr).toBe(true);
  const isHeld =
    isPublished &&
    (status === 0 ||
      !model.wasRestored ||
      (await world.run(world.college, ['credential', change, credential.id])).status === 0);
  model.changeStatus(credential, change, isHeld);
}

/** Each live accreditation takes one transaction to revoke, and a revoked one none. */
async function revokeBy(args: string[], world: World, model: Model, step: Step) {
  const before = await world.rootTransactions();
  const { status, stderr } = await persist(world, world.root, [...args, '--as', 'root'], step);
  if (model.isAccredited && step.fault.kind === 'none') expect(status, stderr).toBe(0);
  expect((await world.rootTransactions()) - before, stderr).toBe(model.isAccredited ? TYPES.length : 0);
  model.revokeAccreditations();
}

const some = (field: 'revoked' | 'suspended') => (model: Model) =>
  model.credentials.some((credential) => credential[field] === 'yes');

/** An act that would do nothing in the model's state is passed over. */
export const PRECONDITIONS: Partial<Record<Step['act'], (model: Model) => boolean>> = {
  resume: some('suspended'),
  revokeAfterRollback: (model) => !model.wasRestored && some('revoked')(model),
  accreditAgain: (model) => !model.isAccredited && !model.wasRestored,
};

export const ACTS = {
  async issue(world, model, step) {
    const type = picked(TYPES, step)!;
    const mark = `mark${Math.random().toString(36).slice(2)}`;
    const [table, out] = [world.college.path(`${mark}.csv`), world.college.path(`${mark}.jwt`)];
    writeFileSync(table, `did,givenName\n${world.student},${mark}\n`);
    const args = ['issue', '--as', 'college', '--type', type, '--csv', table, '--out', out];
    const first = await world.run(world.college, args, step.fault);
    const isLost = first.status !== 0 && step.fault.kind !== 'none' && !existsSync(out);
    const { status, stderr } = isLost ? await world.run(world.college, args) : first;
    const rows = await world.college.ok('credential', 'list', '--search', mark);
    const counts = !model.isAccredited ? [0] : model.wasRestored ? [0, 1] : [1];
    expect(counts, stderr).toContain(rows.length);
    if (rows.length === 0) return;
    // After a restore it begins a new list, and exit 3 asks for its upload.
    if (status === 3) await upload(world);
    const token = readFileSync(out, 'utf8').trim();
    expect(JSON.parse(Buffer.from(token.split('.')[1]!, 'base64url').toString()).vc.credentialStatus).toBeDefined();
    model.issue({ id: rows[0].id, token, type });
  },

  suspend: (world, model, step) => changeStatus(world, model, step, 'suspend', picked(model.credentials, step)),
  resume: (world, model, step) =>
    changeStatus(
      world,
      model,
      step,
      'resume',
      picked(
        model.credentials.filter(({ suspended }) => suspended !== 'no'),
        step,
      ),
    ),
  revokeCredential: (world, model, step) => changeStatus(world, model, step, 'revoke', picked(model.credentials, step)),

  /** The host goes back to its first upload, and the college revokes again what it had revoked. */
  async revokeAfterRollback(world, model, step) {
    const credential = picked(
      model.credentials.filter(({ revoked }) => revoked === 'yes'),
      step,
    )!;
    cpSync(world.college.path('first-upload'), world.hosted, { recursive: true });
    credential.revoked = 'maybe';
    await changeStatus(world, model, step, 'revoke', credential);
  },

  upload: (world, _model, step) => upload(world, step),

  async rotate(world, model, step) {
    const before = await world.listedKeys();
    const { status, stderr } = await persist(
      world,
      world.college,
      ['did', 'rotate', 'signing', '--as', 'college'],
      step,
    );
    if (!model.wasRestored) expect(status, stderr).toBe(0);
    // The old key stays listed through its grace.
    expect(status === 0 ? [1] : [0, 1], stderr).toContain((await world.listedKeys()) - before);
    await upload(world);
  },

  backup: (world) => world.college.ok('backup', 'create', 'college.tdbackup'),

  async restore(world, model, step) {
    await world.college.ok('backup', 'restore', 'college.tdbackup', '--replace');
    model.wasRestored = true;
    await upload(world, step);
  },

  revoke: (world, model, step) => revokeBy(['revoke', world.did], world, model, step),
  applyRevoking: (world, model, step) => revokeBy(['apply', 'revoked.csv'], world, model, step),

  /** The file has never changed, so it asks for nothing. */
  async apply(world, model, step) {
    const before = await world.rootTransactions();
    const { status, stderr } = await persist(world, world.root, ['apply', 'active.csv', '--as', 'root'], step);
    expect(await world.rootTransactions(), stderr).toBe(before);
    expect(status === 0, stderr).toBe(model.isAccredited);
  },

  async accreditAgain(world, model, step) {
    const before = await world.rootTransactions();
    const revoked = (await world.root.ok('chain', 'show', world.did, '--as', 'root')).filter(
      ({ state }) => state === 'revoked',
    );
    for (const { attributeId } of revoked.slice(-TYPES.length)) {
      const args = ['reinstate', world.did, '--attribute', attributeId, '--as', 'root', '--out', world.invitation];
      expect(await persist(world, world.root, args, step)).toMatchObject({ status: 0 });
      await world.college.ok('accept', world.invitation, '--as', 'college');
    }
    expect((await world.rootTransactions()) - before).toBe(TYPES.length);
    model.isAccredited = true;
  },

  verifyInTrouble: (world, model, { fault }) => checkVerdicts(world, model, { fault }),

  async sync(world, model, step) {
    expect(await persist(world, world.auditor, ['sync'], step)).toMatchObject({ status: 0 });
    await world.auditor.ok('snapshot', 'export', 'registry.snapshot');
    await checkVerdicts(world, model, { options: ['--offline'] });
    await checkVerdicts(world, model, { options: ['--snapshot', 'registry.snapshot'] });
  },
} satisfies Record<string, Act>;
