import { ensure, ensureOr, ZERO_ADDRESS, type Call } from '../chain/call';
import { remove, type Collection, type Storage } from '../state/storage';

export interface Policy {
  policyId: string;
  description: string;
  policyName: string;
  status: boolean;
}

/** The Trusted Policies Registry: which Ethereum addresses hold which policies. */
export class PoliciesContract {
  readonly policies: Collection<Policy>;
  /** By address, in lower case. */
  readonly users: Collection<string[]>;
  readonly operators: Collection<true>;

  constructor(storage: Storage) {
    this.policies = storage.collection('policies');
    this.users = storage.collection('policy-users');
    this.operators = storage.collection('policy-operators');
  }

  checkPolicy(policyName: string, address: string): boolean {
    ensure(this.policies.get(policyName)?.status, 'Policy: inactive or not defined', 'PolicyDoesNotExist');
    return this.users.get(address.toLowerCase())?.includes(policyName) ?? false;
  }

  requirePolicy(policyName: string, { sender }: Call): void {
    ensure(
      this.checkPolicy(policyName, sender),
      `Policy error: sender doesn't have the attribute ${policyName}`,
      'PolicyAttributeMissing',
      policyName,
    );
  }

  insertPolicy(call: Call, policyName: string, description: string): void {
    this.#requireOperator(call);
    ensure(policyName, 'Policy: name required', 'PolicyNameRequired');
    ensure(description, 'Policy: description required', 'DescriptionRequired');
    ensure(!this.policies.has(policyName), 'Policy: policy exists', 'PolicyExists');
    this.define(policyName, description);
  }

  /** Adds a policy, without asking whether anyone may. */
  define(policyName: string, description: string): void {
    const policyId = String(this.policies.length + 1);
    this.policies.set(policyName, { policyId, description, policyName, status: true });
  }

  insertUserAttributes(call: Call, user: string, attributes: string[]): void {
    this.#requireOperator(call);
    ensure(attributes.length > 0, 'Policy: invalid attr list');
    const held = this.users.get(user) ?? [];
    for (const attribute of attributes) {
      ensure(attribute, 'Attribute empty');
      ensure(!held.includes(attribute), 'Attribute already defined');
      held.push(attribute);
      call.emit('UserAttributeInserted', user, attribute);
    }
    this.users.set(user, held);
  }

  deleteUserAttribute(call: Call, user: string, attribute: string): void {
    this.#requireOperator(call);
    this.#withdraw(user, attribute);
    call.emit('UserAttributeDeleted', user, attribute);
  }

  /** Core's `insertUserAttributes`: each policy must exist, and one that is held already is passed over. */
  assign(call: Call, user: string, attributes: string[]): void {
    this.#requireAssignable(call, user, attributes);
    for (const attribute of attributes) {
      const held = this.users.get(user) ?? [];
      if (held.includes(attribute)) continue;
      this.users.set(user, [...held, attribute]);
      call.emit('UserAttributeInserted', user, attribute, ZERO_ADDRESS);
    }
  }

  /** Core's `deleteUserAttributes`. */
  unassign(call: Call, user: string, attributes: string[]): void {
    this.#requireAssignable(call, user, attributes);
    for (const attribute of attributes) {
      this.#withdraw(user, attribute);
      call.emit('UserAttributeDeleted', user, attribute, ZERO_ADDRESS);
    }
  }

  #requireAssignable(call: Call, user: string, attributes: string[]): void {
    this.#requireOperator(call);
    ensureOr(user !== ZERO_ADDRESS, 'InvalidUserAddress');
    for (const attribute of attributes) {
      ensureOr(attribute, 'AttributeEmpty');
      ensureOr(this.policies.has(attribute), 'PolicyDoesNotExist');
    }
  }

  #withdraw(user: string, attribute: string): void {
    const held = this.users.get(user) ?? [];
    ensure(remove(held, attribute), 'Policy: attr invalid', 'AttrInvalid');
    if (held.length > 0) this.users.set(user, held);
    else this.users.delete(user);
  }

  #requireOperator({ sender }: Call): void {
    ensure(this.operators.has(sender), `AccessControl: account ${sender} is missing role OPERATOR_ROLE`);
  }
}
