import { POLICY_CHECK_ERRORS, type Contract } from '../contract';

const CORE_METHODS = [
  'insertPolicy(string policyName, string description)',
  'insertUserAttributes(address user, string[] attributes)',
  'deleteUserAttributes(address user, string[] attributes)',
];

export const contracts: Contract[] = [
  {
    service: 'policiesRegistry',
    version: 'core',
    methods: CORE_METHODS.map((abi) => ({ abi, scopes: ['policies-registry:write'] })),
    views: ['checkPolicy(string policyName, address user) returns (bool)'],
    errors: {
      ...POLICY_CHECK_ERRORS,
      'NotOperatorOrOwner()': 'Only an operator of the policies registry, or the owner of that contract, may do this.',
      'PolicyNameRequired()': 'A policy needs a name.',
      'DescriptionRequired()': 'A policy needs a description.',
      'InvalidDescription()': 'The description is empty.',
      'InvalidPolicy()': 'There is no such policy.',
      'PolicyExists()': 'A policy has this name already.',
      'PolicyDoesNotExist()': 'There is no such policy.',
      'PolicyInactive()': 'The policy is switched off.',
      'PolicyAlreadyActive()': 'The policy is switched on already.',
      'InvalidUserAddress()': 'The address is empty.',
      'InvalidAttrList()': 'No policy was named.',
      'AttributeEmpty()': "A policy's name is empty.",
      'AttributeAlreadyDefined()': 'That address holds this policy already.',
      'AttrInvalid()': 'That address does not hold this policy.',
      'UserDoesNotExist()': 'That address holds no policy.',
      'UserHasNoAttribute()': 'That address holds no policy.',
    },
  },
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
