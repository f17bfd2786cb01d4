import { z } from 'zod';
import { lowerCaseAddress } from '../rpc/fields';
import { renamed, rule, view, type Registry } from '../rpc/rules';

const adapt = renamed({ address: 'user', attributeName: 'attribute' });

export const policiesRegistry: Registry = {
  service: 'policiesRegistry',
  scopes: ['tpr_write'],
  signerControlsSubject: true,
  events: ['Inserted', 'Deleted'].map((verb) => `UserAttribute${verb}(address user, string attribute)`),
  views: [
    view('checkPolicy(string policyName, address user) returns (bool)', ({ policies }, [name, user]) => [
      policies.checkPolicy(String(name), String(user)),
    ]),
  ],
  rules: {
    insertPolicy: rule({
      params: z.object({ policyName: z.string(), description: z.string() }),
      run: ({ policies }, call, { policyName, description }) => policies.insertPolicy(call, policyName, description),
    }),
    insertUserAttributes: rule({
      adapt,
      params: z.object({ user: lowerCaseAddress, attributes: z.array(z.string()) }),
      run: ({ policies }, call, { user, attributes }) => policies.insertUserAttributes(call, user, attributes),
    }),
    deleteUserAttribute: rule({
      adapt,
      params: z.object({ user: lowerCaseAddress, attribute: z.string() }),
      run: ({ policies }, call, { user, attribute }) => policies.deleteUserAttribute(call, user, attribute),
    }),
  },
};
