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
import ActivityScreen from '../places/activity/ActivityScreen.vue';
import AuditScreen from '../places/audit/AuditScreen.vue';
import ChangesScreen from '../places/audit/ChangesScreen.vue';
import AlgorithmsScreen from '../places/audit/evidence/AlgorithmsScreen.vue';
import CasesScreen from '../places/audit/evidence/CasesScreen.vue';
import RecordsScreen from '../places/audit/evidence/RecordsScreen.vue';
import TimestampsScreen from '../places/audit/evidence/TimestampsScreen.vue';
import RegisterScreen from '../places/audit/RegisterScreen.vue';
import SnapshotsScreen from '../places/audit/SnapshotsScreen.vue';
import CredentialsScreen from '../places/credentials/CredentialsScreen.vue';
import HeldScreen from '../places/credentials/held/HeldScreen.vue';
import IssueScreen from '../places/credentials/issue/IssueScreen.vue';
import ProxiesScreen from '../places/credentials/proxies/ProxiesScreen.vue';
import SchemasScreen from '../places/credentials/schemas/SchemasScreen.vue';
import GatewayScreen from '../places/gateway/GatewayScreen.vue';
import IssuersListScreen from '../places/gateway/issuers-list/IssuersListScreen.vue';
import LoginsScreen from '../places/gateway/logins/LoginsScreen.vue';
import InboxScreen from '../places/inbox/InboxScreen.vue';
import AcceptScreen from '../places/inbox/invitations/AcceptScreen.vue';
import OffersScreen from '../places/inbox/requests/OffersScreen.vue';
import RequestsScreen from '../places/inbox/requests/RequestsScreen.vue';
import AccreditScreen from '../places/organisations/accredit/AccreditScreen.vue';
import ChainFileScreen from '../places/organisations/accredit/ChainFileScreen.vue';
import ChainScreen from '../places/organisations/chain/ChainScreen.vue';
import DirectoryScreen from '../places/organisations/directory/DirectoryScreen.vue';
import OrganisationScreen from '../places/organisations/organisation/OrganisationScreen.vue';
import RevokeScreen from '../places/organisations/revoke/RevokeScreen.vue';
import OverviewScreen from '../places/overview/OverviewScreen.vue';
import KeysScreen from '../places/settings/keys/KeysScreen.vue';
import NetworksScreen from '../places/settings/networks/NetworksScreen.vue';
import TeamScreen from '../places/settings/team/TeamScreen.vue';
import PoliciesScreen from '../places/verify/policies/PoliciesScreen.vue';
import TrustListsScreen from '../places/verify/trust-lists/TrustListsScreen.vue';
import VerifyScreen from '../places/verify/VerifyScreen.vue';
import PurposesScreen from './PurposesScreen.vue';

export interface Page {
  /** A vue-router path. Its parameters become props. */
  path: string;
  title: string;
  screen: Component;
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
  { path: '/overview', title: 'Overview', icon: LayoutDashboard, keywords: 'home start', screen: OverviewScreen },
  {
    path: '/organisations',
    title: 'Organisations',
    icon: Building2,
    purposes: ['govern', 'audit'],
    keywords: 'trust chain tree issuers accreditations revoke renew suspend transfer retire',
    followsViewpoint: true,
    screen: ChainScreen,
    pages: [
      {
        path: '/organisations/directory',
        title: 'Directory',
        keywords: 'contacts email former names',
        screen: DirectoryScreen,
      },
    ],
    details: [
      {
        path: '/organisations/accredit',
        title: 'Accredit',
        keywords: 'invite onboard grant issuer TAO',
        screen: AccreditScreen,
      },
      {
        path: '/organisations/file',
        title: 'Chain file',
        keywords: 'apply export plan csv yaml bulk',
        screen: ChainFileScreen,
      },
      { path: '/organisations/:did/revoke', title: 'Revoke', screen: RevokeScreen },
      { path: '/organisations/:did', title: 'Organisation', followsViewpoint: true, screen: OrganisationScreen },
    ],
  },
  {
    path: '/inbox',
    title: 'Inbox',
    icon: Inbox,
    purposes: ['govern'],
    keywords: 'invitations withdraw fingerprint proposals approvals execute campaigns reminders',
    screen: InboxScreen,
    details: [
      { path: '/inbox/accept', title: 'Accept', keywords: 'an invitation register DID onboard', screen: AcceptScreen },
    ],
    pages: [
      {
        path: '/inbox/requests',
        title: 'Requests',
        keywords: 'approve decline wallet onboarding openid4vci',
        screen: RequestsScreen,
      },
      { path: '/inbox/offers', title: 'Offers', keywords: 'make an offer wallet link qr pin', screen: OffersScreen },
    ],
  },
  {
    path: '/credentials',
    title: 'Credentials',
    icon: Award,
    purposes: ['govern'],
    keywords: 'register issued suspend resume status',
    screen: CredentialsScreen,
    pages: [
      {
        path: '/credentials/proxies',
        title: 'Proxies',
        keywords: 'status list revocation hosting publish',
        screen: ProxiesScreen,
      },
      {
        path: '/credentials/schemas',
        title: 'Schemas',
        keywords: 'json schema registry claims template',
        screen: SchemasScreen,
      },
      {
        path: '/credentials/held',
        title: 'Held credentials',
        keywords: 'obtain present presentation wallet offer apply ask onboarding openid4vci',
        screen: HeldScreen,
      },
    ],
    details: [
      { path: '/credentials/issue', title: 'Issue', keywords: 'a credential diploma new', screen: IssueScreen },
    ],
  },
  {
    path: '/activity',
    title: 'Activity',
    icon: ScrollText,
    purposes: ['govern'],
    keywords: 'transactions jobs pending retry abandon journal signatures log',
    screen: ActivityScreen,
  },
  {
    path: '/verify',
    title: 'Verify',
    icon: ShieldCheck,
    purposes: ['support', 'audit'],
    keywords: 'check decode token credential presentation jwt batch folder bundle reply case log',
    followsViewpoint: true,
    screen: VerifyScreen,
    pages: [
      {
        path: '/verify/policies',
        title: 'Policies',
        keywords: 'trust policy pinned issuers participants list gaia-x eidas certificate anchor',
        screen: PoliciesScreen,
      },
      {
        path: '/verify/trusted-lists',
        title: 'Trusted lists',
        keywords: 'eu wallet eudi eidas list of lists lotl lote pid mdl certificate anchor',
        screen: TrustListsScreen,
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
    screen: AuditScreen,
    details: [{ path: '/audit/algorithms', title: 'Hash algorithms', screen: AlgorithmsScreen }],
    pages: [
      {
        path: '/audit/register',
        title: 'Register',
        keywords: 'accredited list date',
        followsViewpoint: true,
        screen: RegisterScreen,
      },
      {
        path: '/audit/changes',
        title: 'Changes',
        keywords: 'history news compare two dates diff',
        followsViewpoint: true,
        screen: ChangesScreen,
      },
      {
        path: '/audit/snapshots',
        title: 'Snapshots',
        keywords: 'open offline evidence',
        followsViewpoint: true,
        screen: SnapshotsScreen,
      },
      {
        path: '/audit/timestamps',
        title: 'Timestamps',
        keywords: 'check a file hash proof existed anchors',
        screen: TimestampsScreen,
      },
      { path: '/audit/records', title: 'Records', keywords: 'versions document timestamp', screen: RecordsScreen },
      { path: '/audit/cases', title: 'Case files', keywords: 'track trace events', screen: CasesScreen },
    ],
  },
  {
    path: '/gateway',
    title: 'Gateway',
    icon: Server,
    purposes: ['gateway'],
    keywords: 'services clients scopes openid dcql start stop connect fiware',
    screen: GatewayScreen,
    pages: [
      {
        path: '/gateway/issuers-list',
        title: 'Issuers list',
        keywords: 'trusted issuers til allowed claims import fiware',
        screen: IssuersListScreen,
      },
      {
        path: '/gateway/logins',
        title: 'Logins',
        keywords: 'attempts refused presentations wallet support',
        screen: LoginsScreen,
      },
    ],
  },
  {
    path: '/settings',
    title: 'Settings',
    icon: Settings,
    keywords: 'menu places purposes',
    screen: PurposesScreen,
    pages: [
      {
        path: '/settings/keys',
        title: 'Keys',
        keywords: 'identity did card fingerprint vault keychain backup restore rotate stolen',
        screen: KeysScreen,
      },
      {
        path: '/settings/team',
        title: 'Team',
        keywords: 'members rule four eyes colleagues office share records merge',
        screen: TeamScreen,
      },
      {
        path: '/settings/networks',
        title: 'Networks',
        keywords: 'switch profile sandbox pilot production connection test pin root chain id contract',
        screen: NetworksScreen,
      },
    ],
  },
];

export const pagesOf = (place: Place): Page[] => [place, ...(place.pages ?? []), ...(place.details ?? [])];

/** Until the user has said what they are here for, every place is shown. */
export function isShown({ purposes }: Place, chosen: readonly Purpose[] | undefined): boolean {
  return !purposes || !chosen || purposes.some((purpose) => chosen.includes(purpose));
}
