import type { Wording } from '@renderer/format/verdicts';
import type { OfferState, ProofCheck, RequestState } from '@shared/issuance';

export const REQUEST_STATES: Record<RequestState, Wording> = {
  waiting: { word: 'Waiting', tone: 'warn' },
  signing: { word: 'Being signed', tone: 'busy' },
  ready: { word: 'Approved', tone: 'good' },
  collected: { word: 'Collected', tone: 'good' },
  declined: { word: 'Declined', tone: 'neutral' },
  expired: { word: 'Expired', tone: 'neutral' },
};

export const OFFER_STATES: Record<OfferState, Wording> = {
  open: { word: 'Open', tone: 'info' },
  redeemed: { word: 'Taken up', tone: 'good' },
  locked: { word: 'Wrong PINs', tone: 'bad' },
  expired: { word: 'Expired', tone: 'neutral' },
  withdrawn: { word: 'Withdrawn', tone: 'neutral' },
};

export const PROOFS: Record<ProofCheck['status'], Wording> = {
  pass: { word: 'Proved', tone: 'good' },
  fail: { word: 'Failed', tone: 'bad' },
  unknown: { word: 'Not proved', tone: 'warn' },
  skipped: { word: 'Checked on approval', tone: 'neutral' },
};
