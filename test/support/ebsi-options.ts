import type { TestSandbox } from './sandbox';

/** For EBSI's libraries: every check is on, and every registry is the sandbox. */
export const ebsiOptions = (sandbox: TestSandbox) => ({
  ebsiAuthority: new URL(sandbox.baseUrl).host,
  trustedHostnames: ['127.0.0.1'],
  ebsiEnvConfig: {
    didRegistry: `${sandbox.url('didRegistry')}/identifiers`,
    trustedIssuersRegistry: `${sandbox.url('issuersRegistry')}/issuers`,
    trustedPoliciesRegistry: `${sandbox.url('policiesRegistry')}/users`,
  },
  validAt: Math.floor(Date.now() / 1000),
  validateAccreditationWithoutTermsOfUse: true,
});
