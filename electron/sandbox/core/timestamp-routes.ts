import { getAddress } from 'ethers/address';
import type { FastifyInstance } from 'fastify';
import { bytesOf, sha256 } from '../chain/call';
import { linked, page } from '../http/paging';
import { reads } from '../http/parameters';
import { badParameters, found } from '../problem';
import type { Sandbox } from '../sandbox';

/** No reply of these routes was ever recorded, and no route for records is known. */
export function coreTimestampRoutes(app: FastifyInstance, sandbox: Sandbox): void {
  const get = reads(app, sandbox);
  const timestamps = () => sandbox.visible.timestamps.timestamps;

  function timestamp(timestampId: string) {
    const { algorithmId, hash, by, blockNumber, data } = found(timestamps().get(timestampId), 'Timestamp', timestampId);
    return {
      timestampId,
      hash: { algorithm: algorithmId, value: hash },
      timestampedBy: getAddress(by),
      blockNumber,
      data,
    };
  }

  get('/timestamps', ({ url, query }) => page(url, query, timestamps(), linked(url, 'timestampId')));

  get('/timestamps/:id', ({ params: { id } }) => {
    if (!/^0x[0-9a-f]{64}$/i.test(id)) throw badParameters('timestampId must be 32 bytes in hexadecimal');
    return timestamp(id.toLowerCase());
  });

  get('/hashes/:hash', ({ params: { hash } }) => {
    if (!/^0x([0-9a-f]{2})+$/i.test(hash)) throw badParameters('hashValue must be hexadecimal');
    return timestamp(sha256(bytesOf(hash)));
  });
}
