import type { Contract } from '../contract';

export const contracts: Contract[] = [
  {
    service: 'policiesRegistry',
    version: 'v3',
    methods: [
      { abi: 'insertPolicy(string policyName, string description)', scopes: ['tpr_write'] },
      { abi: 'insertUserAttributes(address user, string[] attributes)', scopes: ['tpr_write'] },
      { abi: 'deleteUserAttribute(address user, string attribute)', scopes: ['tpr_write'] },
    ],
  },
];
