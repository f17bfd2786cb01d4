import { getAddress, isAddress } from 'ethers/address';
import type { FastifyInstance } from 'fastify';
import { linked, page } from '../http/paging';
import { reads } from '../http/parameters';
import { badParameters, found } from '../problem';
import type { Sandbox } from '../sandbox';

export function policiesRoutes(app: FastifyInstance, sandbox: Sandbox): void {
  const get = reads(app, sandbox);

  function attributesOf(address: string, role: 'User' | 'Subject'): string[] {
    if (!isAddress(address.toLowerCase())) throw badParameters(`${role.toLowerCase()} must be an Ethereum address`);
    const attributes = sandbox.visible.policies.users.get(address.toLowerCase());
    return found(attributes, role, address, `${role} ${address} not found${role === 'User' ? ':' : ''}`);
  }

  get('/policies', ({ url, query }) => page(url, query, sandbox.visible.policies.policies, linked(url, 'policyName')));
  get('/policies/:name', ({ params: { name } }) => found(sandbox.visible.policies.policies.get(name), 'Policy', name));

  for (const role of ['user', 'subject']) {
    get(`/${role}s`, ({ url, query }) =>
      page(url, query, sandbox.visible.policies.users, (address) => linked(url, role)(getAddress(address))),
    );
  }
  get('/users/:user', ({ params: { user } }) => ({ user, attributes: attributesOf(user, 'User') }));
  get('/subjects/:subject', ({ params: { subject } }) => attributesOf(subject, 'Subject') && { subject });
  get('/subjects/:subject/policies', ({ url, query, params: { subject } }) =>
    page(url, query, attributesOf(subject, 'Subject'), linked(url, 'policyName')),
  );
  get('/subjects/:subject/policies/:name', ({ params: { subject, name } }) => {
    const held = attributesOf(subject, 'Subject').find((attribute) => attribute === name);
    const policyName = found(held, 'Subject Policy', name, `Subject ${subject} doesn't have the policy ${name}`);
    return { policyName, subject };
  });
}
