import { defineExtension } from '@renderer/shell/define';
import OrganisationActions from './OrganisationActions.vue';

export default defineExtension({ organisationActions: [OrganisationActions] });
