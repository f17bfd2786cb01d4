import type { TransactionStep } from '@app/workspace/steps';
import { decodeCall, encodeCall } from '@ebsi/contracts/codec';
import { describeCall } from '@ebsi/contracts/describe';
import { TrustdeskError } from '@shared/errors/index';
import type { ApiVersions } from '@shared/network';
import type { DecodedCall } from '@shared/review';
import { fillOutputs, isReference } from './outputs';

/** The call as read back from the bytes that will be signed. What an earlier step has yet to make is named instead. */
export function describePlannedCall(versions: ApiVersions, { call }: TransactionStep): DecodedCall {
  const { contract, data } = encodeCall(versions, { ...call, args: fillOutputs(call.args, () => '') });
  const decoded = decodeCall(contract, data);
  if (!decoded) throw new TrustdeskError('INTERNAL', `The bytes of ${call.method} do not decode.`);
  const described = describeCall(contract, decoded.method, decoded.args);
  for (const argument of described.arguments) {
    if (isReference(call.args[argument.name])) argument.value = '(made by an earlier step of this job)';
  }
  return described;
}
