import { z } from 'zod';
import { lowerCaseAddress } from '../rpc/fields';
import { renamed, rule, type Registry } from '../rpc/rules';

const adapt = renamed({ address: 'user', attributeName: 'attribute' });

export const policiesRegistry: Registry = {
  service: 'policiesRegistry',
  signerControlsSubject: true,
  events: [],
  rules: {
    insertPolicy: rule({
      scopes: ['tpr_write'],
      params: z.object({ policyName: z.string(), description: z.string() }),
      run: ({ policies }, call, { policyName, description }) => policies.insertPolicy(call, policyName, description),
    }),
    insertUserAttributes: rule({
      scopes: ['tpr_write'],
      adapt,
      params: z.object({ user: lowerCaseAddress, attributes: z.array(z.string()) }),
      run: ({ policies }, call, { user, attributes }) => policies.insertUserAttributes(call, user, attributes),
    }),
    deleteUserAttribute: rule({
      scopes: ['tpr_write'],
      adapt,
      params: z.object({ user: lowerCaseAddress, attribute: z.string() }),
      run: ({ policies }, call, { user, attribute }) => policies.deleteUserAttribute(call, user, attribute),
    }),
  },
};
