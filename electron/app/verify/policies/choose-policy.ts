import type { Context } from '@app/workspace/context';
import type { TrustPolicy } from '@shared/policy';
import { readPolicyFile } from './policy-file';
import { loadPolicy } from './store';

/** On the command line a policy is a name, or a file. Which it is depends on the text alone, never on what files exist. */
export async function policyArgument(context: Context, nameOrFile: string): Promise<TrustPolicy> {
  const isFile = /[/\\]|\.(ya?ml|json)$/i.test(nameOrFile);
  return isFile ? readPolicyFile(context, nameOrFile) : loadPolicy(context, nameOrFile);
}
