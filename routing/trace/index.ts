// One route through policy, tunnel selection and SR. This engine has no state.

export { createTraceApplication } from './application.js';
