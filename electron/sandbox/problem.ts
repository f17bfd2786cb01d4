/** An RFC 7807 refusal, worded as EBSI words it. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly title: string,
    readonly detail: string,
    /** Names the problem's type on Core. The legacy APIs give none. */
    readonly slug?: string,
  ) {
    super(detail);
  }

  body(isCore: boolean) {
    const { status, title, detail, slug } = this;
    return { status, title, type: isCore && slug ? `urn:ebsi:problems:${slug}` : 'about:blank', detail };
  }
}

export const badRequest = (detail: string, slug?: string): Problem => new Problem(400, 'Bad Request', detail, slug);

/** EBSI's parameter faults are a JSON array inside the `detail` string. */
export const badParameters = (...faults: string[]): Problem => badRequest(JSON.stringify(faults), 'invalid-parameter');

export const unauthorized = (detail: string): Problem => new Problem(401, 'Unauthorized', detail);

export function notFound(what: string, id: string | number, detail = `${what} ${id} not found`): Problem {
  return new Problem(404, `${what} Not Found`, detail, `${what.toLowerCase().replaceAll(' ', '-')}-not-found`);
}

/** Gives the value, or refuses with `Issuer Not Found` and `Issuer <id> not found`. */
export function found<Value>(value: Value | undefined, what: string, id: string | number, detail?: string): Value {
  if (value !== undefined) return value;
  throw notFound(what, id, detail);
}

const INVALID_REQUEST = -32600;

export class RpcError extends Error {
  constructor(
    message: string,
    readonly code = INVALID_REQUEST,
    readonly data?: string,
  ) {
    super(message);
  }

  reply(id: unknown) {
    return { jsonrpc: '2.0', id: id ?? null, error: { code: this.code, message: this.message, data: this.data } };
  }
}
