import { perObject } from '@app/workspace/context';
import type { Scope } from '@shared/gateway/service';
import type { JsonObject } from '@trust/records';
import { conformingDcql, dcqlMatcher } from './dcql';
import { definitionMatcher } from './presentation-definition';
import type { Matcher } from './presented';

export interface ScopeQueries {
  /** What a request to a wallet says of them. */
  parameters: JsonObject;
  /** Whether the wallet may choose among credentials, so that not every type of the scope is needed. */
  offersChoice: boolean;
  match: Matcher;
}

/** Throws, naming the field, if a query cannot be applied. */
export const queriesOf = perObject((scope: Scope): ScopeQueries => {
  const definition = scope.presentationDefinition?.input_descriptors.length ? scope.presentationDefinition : undefined;
  const dcql = scope.dcql?.credentials.length ? conformingDcql(scope.dcql) : undefined;
  const byDefinition = definition && definitionMatcher(definition);
  const byDcql = dcql && dcqlMatcher(dcql);
  return {
    parameters:
      definition || dcql
        ? { presentation_definition: definition, dcql_query: dcql }
        : { scope: scope.credentials.map(({ type }) => type).join(',') },
    offersChoice: Boolean(definition?.submission_requirements?.length || dcql?.credential_sets),
    // A wallet that is sent both answers the one that it understands.
    async match(credentials) {
      const unmet = await byDcql?.(credentials);
      return byDefinition && (!byDcql || unmet) ? byDefinition(credentials) : unmet;
    },
  };
});
