/** An RFC 7807 refusal, worded as EBSI words it. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    readonly title: string,
    readonly detail: string,
  ) {
    super(detail);
  }

  toJSON() {
    return { title: this.title, status: this.status, detail: this.detail, type: 'about:blank' };
  }
}

/** EBSI's parameter faults are a JSON array inside the `detail` string. */
export const badRequest = (...faults: string[]): Problem => new Problem(400, 'Bad Request', JSON.stringify(faults));

export const unauthorized = (detail: string): Problem => new Problem(401, 'Unauthorized', detail);

/** Gives the value, or refuses with `Issuer Not Found` and `Issuer <id> not found`. */
export function found<Value>(value: Value | undefined, what: string, id: string | number, detail?: string): Value {
  if (value !== undefined) return value;
  throw new Problem(404, `${what} Not Found`, detail ?? `${what} ${id} not found`);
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
