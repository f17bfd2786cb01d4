import type { ApiVersions } from '@shared/network';

/** This workspace's own sandbox. Beyond starting it, use cases reach it over HTTP like any network. */
export interface SandboxPort {
  /** Where it answers and what it serves. Chosen once, and known without starting it. */
  describe(): Promise<{ baseUrl: string; versions: ApiVersions }>;
  /** Starts it, or joins the running one. */
  ensureRunning(): Promise<void>;
}
