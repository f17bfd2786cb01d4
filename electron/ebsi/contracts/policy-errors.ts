/** What any of Core's registries may revert with, once it has asked the policies registry. */
export const POLICY_CHECK_ERRORS: Record<string, string> = {
  'PolicyAttributeMissing(string policy)':
    'The signing key lacks the policy {policy}, which the Support Office grants.',
  'PolicyInactiveOrNotDefined()': 'This call needs a policy that the network has not defined, or has switched off.',
};
