import {
  Award,
  Building2,
  ClipboardCheck,
  Inbox,
  LayoutDashboard,
  ScrollText,
  Server,
  Settings,
  ShieldCheck,
} from '@lucide/vue';
import type { Purpose } from '@shared/api/system';
import type { Component } from 'vue';

export interface Page {
  /** A vue-router path. Its parameters become props. */
  path: string;
  title: string;
  screen: () => Promise<Component>;
  /** Other words that find it in the search. */
  keywords?: string;
  /** Whether it shows the chosen date or snapshot rather than always the present. */
  followsViewpoint?: boolean;
}

export interface Place extends Page {
  icon: Component;
  /** Without any, it is shown to everyone. */
  purposes?: Purpose[];
  /** Listed under the place while it is open. */
  pages?: Page[];
  /** Reached from the thing that they show or change, and not from the menu. */
  details?: Page[];
}

export const PLACES: Place[] = [
  {
    path: '/overview',
    title: 'Overview',
    icon: LayoutDashboard,
    keywords: 'home start',
    screen: () => import('../places/overview/OverviewScreen.vue'),
  },
  {
    path: '/organisations',
    title: 'Organisations',
    icon: Building2,
    purposes: ['govern', 'audit'],
    keywords: 'trust chain tree issuers accreditations revoke renew suspend transfer retire',
    followsViewpoint: true,
    screen: () => import('../places/organisations/chain/ChainScreen.vue'),
    pages: [
      {
        path: '/organisations/directory',
        title: 'Directory',
        keywords: 'contacts email former names',
        screen: () => import('../places/organisations/directory/DirectoryScreen.vue'),
      },
    ],
    details: [
      {
        path: '/organisations/accredit',
        title: 'Accredit',
        keywords: 'invite onboard grant issuer TAO',
        screen: () => import('../places/organisations/accredit/AccreditScreen.vue'),
      },
      {
        path: '/organisations/file',
        title: 'Chain file',
        keywords: 'apply export plan csv yaml bulk',
        screen: () => import('../places/organisations/accredit/ChainFileScreen.vue'),
      },
      {
        path: '/organisations/:did/revoke',
        title: 'Revoke',
        screen: () => import('../places/organisations/revoke/RevokeScreen.vue'),
      },
      {
        path: '/organisations/:did',
        title: 'Organisation',
        followsViewpoint: true,
        screen: () => import('../places/organisations/organisation/OrganisationScreen.vue'),
      },
    ],
  },
  {
    path: '/inbox',
    title: 'Inbox',
    icon: Inbox,
    purposes: ['govern'],
    keywords: 'invitations withdraw fingerprint proposals approvals execute campaigns reminders',
    screen: () => import('../places/inbox/InboxScreen.vue'),
    details: [
      {
        path: '/inbox/accept',
        title: 'Accept',
        keywords: 'an invitation register DID onboard',
        screen: () => import('../places/inbox/invitations/AcceptScreen.vue'),
      },
    ],
    pages: [
      {
        path: '/inbox/requests',
        title: 'Requests',
        keywords: 'approve decline wallet onboarding openid4vci',
        screen: () => import('../places/inbox/requests/RequestsScreen.vue'),
      },
      {
        path: '/inbox/offers',
        title: 'Offers',
        keywords: 'make an offer wallet link qr pin',
        screen: () => import('../places/inbox/requests/OffersScreen.vue'),
      },
    ],
  },
  {
    path: '/credentials',
    title: 'Credentials',
    icon: Award,
    purposes: ['govern'],
    keywords: 'register issued suspend resume status',
    screen: () => import('../places/credentials/CredentialsScreen.vue'),
    pages: [
      {
        path: '/credentials/proxies',
        title: 'Proxies',
        keywords: 'status list revocation hosting publish',
        screen: () => import('../places/credentials/proxies/ProxiesScreen.vue'),
      },
      {
        path: '/credentials/schemas',
        title: 'Schemas',
        keywords: 'json schema registry claims template',
        screen: () => import('../places/credentials/schemas/SchemasScreen.vue'),
      },
      {
        path: '/credentials/held',
        title: 'Held credentials',
        keywords: 'obtain present presentation wallet offer apply ask onboarding openid4vci',
        screen: () => import('../places/credentials/held/HeldScreen.vue'),
      },
    ],
    details: [
      {
        path: '/credentials/issue',
        title: 'Issue',
        keywords: 'a credential diploma new',
        screen: () => import('../places/credentials/issue/IssueScreen.vue'),
      },
    ],
  },
  {
    path: '/activity',
    title: 'Activity',
    icon: ScrollText,
    purposes: ['govern'],
    keywords: 'transactions jobs pending retry abandon journal signatures log',
    screen: () => import('../places/activity/ActivityScreen.vue'),
  },
  {
    path: '/verify',
    title: 'Verify',
    icon: ShieldCheck,
    purposes: ['support', 'audit'],
    keywords: 'check decode token credential presentation jwt batch folder bundle reply case log',
    followsViewpoint: true,
    screen: () => import('../places/verify/VerifyScreen.vue'),
    pages: [
      {
        path: '/verify/policies',
        title: 'Policies',
        keywords: 'trust policy pinned issuers participants list gaia-x eidas certificate anchor',
        screen: () => import('../places/verify/policies/PoliciesScreen.vue'),
      },
      {
        path: '/verify/trusted-lists',
        title: 'Trusted lists',
        keywords: 'eu wallet eudi eidas list of lists lotl lote pid mdl certificate anchor',
        screen: () => import('../places/verify/trust-lists/TrustListsScreen.vue'),
      },
    ],
  },
  {
    path: '/audit',
    title: 'Audit',
    icon: ClipboardCheck,
    purposes: ['audit', 'govern'],
    keywords: 'findings report engagement reproduce',
    followsViewpoint: true,
    screen: () => import('../places/audit/AuditScreen.vue'),
    details: [
      {
        path: '/audit/algorithms',
        title: 'Hash algorithms',
        screen: () => import('../places/audit/evidence/AlgorithmsScreen.vue'),
      },
    ],
    pages: [
      {
        path: '/audit/register',
        title: 'Register',
        keywords: 'accredited list date',
        followsViewpoint: true,
        screen: () => import('../places/audit/RegisterScreen.vue'),
      },
      {
        path: '/audit/changes',
        title: 'Changes',
        keywords: 'history news compare two dates diff',
        followsViewpoint: true,
        screen: () => import('../places/audit/ChangesScreen.vue'),
      },
      {
        path: '/audit/snapshots',
        title: 'Snapshots',
        keywords: 'open offline evidence',
        followsViewpoint: true,
        screen: () => import('../places/audit/SnapshotsScreen.vue'),
      },
      {
        path: '/audit/timestamps',
        title: 'Timestamps',
        keywords: 'check a file hash proof existed anchors',
        screen: () => import('../places/audit/evidence/TimestampsScreen.vue'),
      },
      {
        path: '/audit/records',
        title: 'Records',
        keywords: 'versions document timestamp',
        screen: () => import('../places/audit/evidence/RecordsScreen.vue'),
      },
      {
        path: '/audit/cases',
        title: 'Case files',
        keywords: 'track trace events',
        screen: () => import('../places/audit/evidence/CasesScreen.vue'),
      },
    ],
  },
  {
    path: '/gateway',
    title: 'Gateway',
    icon: Server,
    purposes: ['gateway'],
    keywords: 'services clients scopes openid dcql start stop connect fiware',
    screen: () => import('../places/gateway/GatewayScreen.vue'),
    pages: [
      {
        path: '/gateway/issuers-list',
        title: 'Issuers list',
        keywords: 'trusted issuers til allowed claims import fiware',
        screen: () => import('../places/gateway/issuers-list/IssuersListScreen.vue'),
      },
      {
        path: '/gateway/logins',
        title: 'Logins',
        keywords: 'attempts refused presentations wallet support',
        screen: () => import('../places/gateway/logins/LoginsScreen.vue'),
      },
    ],
  },
  {
    path: '/settings',
    title: 'Settings',
    icon: Settings,
    keywords: 'menu places purposes',
    screen: () => import('./PurposesScreen.vue'),
    pages: [
      {
        path: '/settings/keys',
        title: 'Keys',
        keywords: 'identity did card fingerprint vault keychain backup restore rotate stolen',
        screen: () => import('../places/settings/keys/KeysScreen.vue'),
      },
      {
        path: '/settings/team',
        title: 'Team',
        keywords: 'members rule four eyes colleagues office share records merge',
        screen: () => import('../places/settings/team/TeamScreen.vue'),
      },
      {
        path: '/settings/networks',
        title: 'Networks',
        keywords: 'switch profile sandbox pilot production connection test pin root chain id contract',
        screen: () => import('../places/settings/networks/NetworksScreen.vue'),
      },
    ],
  },
];

export const pagesOf = (place: Place): Page[] => [place, ...(place.pages ?? []), ...(place.details ?? [])];

/** Until the user has said what they are here for, every place is shown. */
export function isShown({ purposes }: Place, chosen: readonly Purpose[] | undefined): boolean {
  return !purposes || !chosen || purposes.some((purpose) => chosen.includes(purpose));
}
