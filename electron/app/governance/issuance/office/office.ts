import type { z } from 'zod';
import { remoteGateway, type RemoteGateway } from '@app/gateway/remote';
import type { Context } from '@app/workspace/context';
import { TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import { operations, type Operation } from './operations';

export const OFFICE_PATH = '/admin/issuer';

type Operations = typeof operations;

/** The issuer service that a console manages. */
export interface Office {
  /** Set if it is reached through its management API. */
  gateway?: string;
  ask<Name extends Operation>(
    name: Name,
    input: z.input<Operations[Name]['input']>,
  ): Promise<z.output<Operations[Name]['output']>>;
}

export function runOperation(context: Context, name: Operation, input: unknown): Promise<unknown> {
  return operations[name].run(context, parseInput(operations[name].input, input, 'The input') as never);
}

export function localOffice(context: Context): Office {
  return { ask: (name, input) => runOperation(context, name, input) as never };
}

function remoteOffice(remote: RemoteGateway): Office {
  return {
    gateway: remote.url,
    async ask(name, input) {
      const answer = await remote.request('POST', `${OFFICE_PATH}/${name}`, input);
      return parseInput(operations[name].output, answer, `The answer of ${remote.url}`, 'GATEWAY_REFUSED') as never;
    },
  };
}

export async function managedOffice(context: Context): Promise<Office> {
  const remote = await remoteGateway(context);
  return remote ? remoteOffice(remote) : localOffice(context);
}

/** A job goes on with the gateway that its review was for, whichever is managed by then. */
export async function officeAt(context: Context, gateway: string | undefined): Promise<Office> {
  if (!gateway) return localOffice(context);
  const office = await managedOffice(context);
  if (office.gateway === gateway) return office;
  throw new TrustdeskError('ISSUER_NOT_SERVED', `This job is for the gateway at ${gateway}.`, {
    remedy: 'Connect to that gateway, and retry the job.',
  });
}
