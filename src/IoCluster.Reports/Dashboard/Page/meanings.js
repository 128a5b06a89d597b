// What the statuses mean, for a reader who has been sent the page and has not read the manual.

const MEANINGS = {
  frozen: 'C₁₁ ends at or above the threshold, as it does below the dynamical transition. The system never relaxes, '
    + 'so τ_α = ∞.',
  planted: 'T is below the static transition, where the equation describes a planted system and not the equilibrium.',
  inexact: 'There is a value, but it is less certain than was asked for.',
  unstable: 'The self-check of the method failed, so there is no value.',
  unfinished: 'A limit came first, or the point is still being computed.',
  failed: 'The computation went wrong.',
};

/** A sentence on a status, or nothing for one that is ok. */
export const meaningOf = status => status in MEANINGS ? `${status}: ${MEANINGS[status]}` : '';

/** The message of a row in a list. That of a frozen row does not say why it is there, since nothing went wrong. */
export const messageOf = ({ status, message }) =>
  [status === 'frozen' && 'never relaxes, so τ_α = ∞', message].filter(Boolean).join('; ');
