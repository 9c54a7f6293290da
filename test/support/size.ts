import { inject } from 'vitest';

/** True in `npm test`, which takes short cuts. `npm run soak` and the interop tests take none. */
export const QUICK = inject('quick') === true;

/** A number of cases, or an input. The quick one must still pass the test's own checks of its depth. */
export const sized = ({ quick, full }) => (QUICK ? quick : full);
