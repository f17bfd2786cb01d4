import type { ApiVersions, NetworkProfile, SecondNode } from '@shared/network';

/** A private key as a JWK. Only the sandbox's own, worthless keys travel this way. */
export interface SandboxKey {
  kty: 'EC';
  crv: 'secp256k1' | 'P-256';
  x: string;
  y: string;
  d: string;
}

/** What a sandbox is born with. */
export interface SandboxGenesis {
  /**
   * The identity `support-office`, which holds every policy. Its DID document names each key by its RFC 7638
   * thumbprint: secp256k1 for `capabilityInvocation`, and both for `authentication` and `assertionMethod`.
   */
  supportOffice: {
    did: string;
    keys: { secp256k1: SandboxKey; p256: SandboxKey };
    /** Its own accreditation as a RootTAO, which lets it issue authorisations to onboard. */
    attributeId: string;
  };
}

export type SandboxDescription = Pick<NetworkProfile, 'baseUrl' | 'versions' | 'secondNode'>;

export interface SandboxStatus extends SandboxDescription {
  running: boolean;
  /** The process that serves it, while it runs. */
  pid?: number;
}

/** How a sandbox is run from the command line. What is left out stays as it was. */
export interface SandboxOptions {
  /** Only a sandbox that has never run can be given a port: credentials embed its address. 0 picks a free one. */
  port?: number;
  /** Grows the registry to this many generated issuers. */
  issuers?: number;
  /** The API versions that it serves. */
  versions?: Partial<ApiVersions>;
  /** How the Trusted Issuers Registry v5 shapes its replies. */
  issuerReplies?: 'current' | 'earlier';
  /** Whether it follows the rules that EBSI had in 2023. */
  quirks2023?: boolean;
  secondNode?: SecondNode | 'none';
  onProgress?(done: number, total: number): void;
  signal?: AbortSignal;
}

/** This workspace's own sandbox. Beyond starting it, use cases reach it over HTTP like any network. */
export interface SandboxPort {
  /** Where it answers and what it serves. Chosen once, and known without starting it. `offline` opens no socket. */
  describe(options?: { offline?: boolean }): Promise<SandboxDescription>;
  /**
   * Starts it, or joins the running one, and keeps it from its idle exit for as long as this process lives.
   * Calling it again costs one request, unless the sandbox has gone away.
   */
  ensureRunning(): Promise<void>;
  /** Starts it if need be. */
  genesis(): Promise<SandboxGenesis>;
  /**
   * The address under which the sandbox serves an issuer's status lists, for use as a proxy's `prefix`.
   * Known without starting it.
   */
  statusListPrefix(did: string): Promise<string>;
  /** Serves a signed status list at `statusListPrefix(did) + path`, in place of any earlier one. Starts it if need be. */
  publishStatusList(did: string, path: string, token: string): Promise<void>;
  /** Starts it with these options, or applies them to the running one. */
  configure(options: SandboxOptions): Promise<SandboxStatus>;
  /** Replaces the misbehaviour that it shows until it next stops. `docs/reference/sandbox.md` has the plan. */
  injectFaults(plan: unknown): Promise<void>;
  /** The base URL of its own node, then that of the second, which changes with each start. Starts it if need be. */
  nodes(): Promise<string[]>;
  /** Resolves at the signal, or when it is stopped from elsewhere. It then stays only as long as others use it. */
  runInForeground(signal: AbortSignal): Promise<void>;
  status(): Promise<SandboxStatus>;
  /** Stops it, if it runs. Its ledger is kept. */
  stop(): Promise<void>;
  /** Stops it and deletes its ledger, unless it is in use. The next one has a new address, and serves Core if this one did. */
  erase(): Promise<void>;
}
