// Makes an application of the engine out of a public one.

import type { Work } from '../base/index.js';
import type {
  Application as EngineApplication,
  RpcContext as EngineContext,
  Notification as EngineNotification,
} from '../datastore/index.js';
import { mayReadAll, operationName } from '../datastore/index.js';
import type { InstancePath, NodeSchema, Schema } from '../yang/index.js';
import {
  descendantsOf,
  type ModuleRequest,
  parseModuleRequest,
  Refusal,
  rootOf,
  schemaPath,
} from '../yang/index.js';
import type { Application, Notification, RpcContext } from './application.js';
import { changeView, dataErrorOf, demandNode, NodeView, resolveMentions } from './views.js';

export function moduleRequestOf(text: string): ModuleRequest {
  const request = parseModuleRequest(text);
  if (request) return request;
  throw new TypeError(
    `"${text}" is neither NAME nor NAME@YYYY-MM-DD. The folder of a module goes in yangDirs.`,
  );
}

/** A misspelt name would otherwise leave its code unused, without a word. */
function checkNames({ name, providers = [], rpcs = [] }: Application, root: NodeSchema): void {
  for (const { parent, children } of providers) {
    const holder = parent === '/' ? root : demandNode(root, parent);
    const config = children.map((child) => demandNode(holder, child)).find((child) => child.config);
    if (config)
      throw new Error(`The application "${name}" provides ${schemaPath(config)}, which is configuration.`);
  }
  const known = [root, ...descendantsOf(root)]
    .flatMap((node) => ('operations' in node ? node.operations : []))
    .map(operationName);
  const unknown = rpcs.find((rpc) => !known.includes(rpc.name));
  if (unknown)
    throw new Error(`The application "${name}" implements ${unknown.name}, which no module defines.`);
}

function notificationOf({ name, content, mentions }: Notification, schema: Schema): EngineNotification {
  return { name, content, mentions: mentions && resolveMentions(mentions, schema) };
}

/** What `RpcContext.update` feeds the application. */
type StateUpdate = (state: unknown) => unknown;

function contextOf(application: EngineApplication, context: EngineContext<StateUpdate>): RpcContext<unknown> {
  return {
    running: new NodeView(context.running.root),
    state: context.running.stateOf(application),
    mayRead: (node) => mayReadAll(context.access, [NodeView.cursorOf(node)]),
    update: (next) => context.feed(next),
    notify: (notification) =>
      context.notify(notificationOf(notification, rootOf(context.running.root.schema))),
    refuse(problem) {
      throw new Refusal(dataErrorOf(problem));
    },
  };
}

export function adapt(application: Application): EngineApplication {
  const { name, providers = [], rpcs = [] } = application;
  /** Nothing waits for a promise, so what an async function reported would be lost. */
  function call<T>(member: string, body: () => T): T {
    const result = body();
    if (!(result instanceof Promise)) return result;
    result.catch(() => undefined);
    throw new TypeError(`"${member}" of the application "${name}" must not be asynchronous.`);
  }
  function* step<T>(member: string, body: () => T): Work<T> {
    yield;
    return call(member, body);
  }
  // The first change is checked before any state is applied.
  let schema: Schema;
  const adapted: EngineApplication<unknown, StateUpdate> = {
    // The prefix keeps it apart from the bundled applications, whose names may change.
    name: `external:${name}`,
    modules: application.modules.map(moduleRequestOf),
    rules: [
      {
        check(change, report) {
          schema = rootOf(change.schema);
          if (!change.before) checkNames(application, change.schema);
          return step('check', () =>
            application.check?.(changeView(change), (problem) => report(dataErrorOf(problem))),
          );
        },
      },
    ],
    *prepare({ change, previous, inputs }) {
      // The program's own `prepare` is for commits, and might undo the update.
      if (inputs.length > 0) return inputs.reduce((state, next) => next(state), previous);
      return yield* step('prepare', () =>
        application.prepare ? application.prepare(changeView(change), previous) : previous,
      );
    },
    applied(before, after) {
      const sent: EngineNotification[] = [];
      let isOpen = true;
      const notify = (notification: Notification): void => {
        if (!isOpen) throw new Error(`The application "${name}" called notify after "applied" had returned.`);
        sent.push(notificationOf(notification, schema));
      };
      call('applied', () => application.applied?.(before, after, notify));
      isOpen = false;
      return sent;
    },
    providers: providers.map((provider) => ({
      parent: provider.parent,
      children: provider.children,
      read(parent, state, access) {
        const node = new NodeView(parent);
        const mentions = (): InstancePath[] =>
          resolveMentions(
            call('mentions', () => provider.mentions?.(node, state) ?? []),
            schema,
          );
        return mayReadAll(access, mentions) ? call('read', () => provider.read(node, state)) : undefined;
      },
    })),
    rpcs: rpcs.map((rpc) => ({
      name: rpc.name,
      run: async (input, context) => rpc.run(new NodeView(input), contextOf(adapted, context)),
    })),
  };
  return adapted;
}
