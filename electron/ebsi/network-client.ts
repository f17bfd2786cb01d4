import type { Timeouts } from '@net/http-client';
import type { HttpReply, HttpRequest } from '@net/transport';

export interface NetworkRequest extends HttpRequest, Timeouts {
  /**
   * Set on a read of revocation state. It gives the part of a reply on which two nodes must agree. Where the network
   * has several operators, a second one is asked, and the request fails if they keep differing.
   */
  agreeOn?: (reply: HttpReply) => string;
}

/** Requests to one network, by URLs that begin with its profile's base URL: one server, or an environment's nodes. */
export interface NetworkClient {
  request(request: NetworkRequest): Promise<HttpReply>;
  /** The base URL of the node that requests go to now. It changes when that node fails. */
  node(signal?: AbortSignal): Promise<string>;
  close(): Promise<void>;
}
