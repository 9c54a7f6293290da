import type { Application, StateProvider } from '../datastore/index.js';

/** An application that runs no configuration, and only reports on modules of the protocol. */
export function stateless(name: string, providers: readonly StateProvider[]): Application {
  return {
    name,
    modules: [],
    *prepare() {
      yield;
    },
    providers,
  };
}
