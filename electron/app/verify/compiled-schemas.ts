import { service } from '@app/workspace/context';
import { createCompiledSchemas } from '@trust/schema-validator';

/** For all of a workspace's verifiers and forms, many of which live for one question. */
export const compiledSchemas = service(createCompiledSchemas);
