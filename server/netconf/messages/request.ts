// The envelope of a request (RFC 6241 §4.1).

import { alternatives, didYouMean, quoted } from '../../../base/index.js';
import type { InstancePath, OperationSchema, Schema, XmlTag } from '../../../yang/index.js';
import { isEnvelopeNamespace, NETCONF_NAMESPACE, Refusal, YANG_NAMESPACE } from '../../../yang/index.js';
import { actionReader, operationsFor } from './action.js';
import { CallReader } from './call.js';
import type { ContentReader } from './content-reader.js';
import { isProtocolElement } from './hello.js';

function isAction({ name, namespace }: XmlTag): boolean {
  return name === 'action' && (namespace === YANG_NAMESPACE || isEnvelopeNamespace(namespace));
}

function unknownOperation(schema: Schema, { name, namespace }: XmlTag): Refusal {
  const namespaces = schema.operations
    .filter((known) => known.name === name)
    .map(({ module }) => module.namespace);
  const where = isEnvelopeNamespace(namespace) ? '' : ` in the namespace ${quoted(namespace)}`;
  const message =
    namespaces.length > 0
      ? `The operation ${quoted(name)} must be written with ${alternatives(namespaces.map((uri) => `xmlns="${uri}"`))}.`
      : `This server has no operation ${quoted(name)}${where}.${didYouMean(
          name,
          schema.operations.map((known) => known.name),
        )}`;
  return new Refusal({ tag: 'operation-not-supported', layer: 'protocol', message });
}

export class RequestReader implements ContentReader {
  /** The start tag of `<rpc>`, whose attributes the reply repeats. */
  envelope: XmlTag | undefined;
  private found: CallReader | undefined;

  constructor(private readonly schema: Schema) {}

  /** Once the whole message has been read. */
  get call(): CallReader {
    if (this.found) return this.found;
    const message = 'The <rpc> element holds no operation.';
    throw new Refusal({ tag: 'missing-element', layer: 'protocol', info: { badElement: 'rpc' }, message });
  }

  child(root: XmlTag): ContentReader {
    if (!isProtocolElement(root, 'rpc')) {
      const message = `After the hello, each message must be an <rpc> in the namespace ${NETCONF_NAMESPACE}.`;
      throw new Refusal({ tag: 'malformed-message', layer: 'rpc', message });
    }
    this.envelope = root;
    if (root.attributes.some(({ name }) => name === 'message-id'))
      return { child: (tag) => this.operation(tag) };
    throw new Refusal({
      tag: 'missing-attribute',
      layer: 'rpc',
      info: { badAttribute: 'message-id', badElement: 'rpc' },
      message: 'The <rpc> element needs a message-id attribute.',
    });
  }

  discard(): void {
    this.found = undefined;
  }

  private operation(tag: XmlTag): ContentReader {
    if (this.found) {
      const message = `An <rpc> holds one operation, but <${tag.name}> follows <${this.found.operation.name}>.`;
      throw new Refusal({ tag: 'bad-element', layer: 'protocol', info: { badElement: tag.name }, message });
    }
    const [operation, rival] = operationsFor(this.schema, tag);
    if (operation && !rival) return this.begin(operation, [], tag);
    if (isAction(tag))
      return actionReader(this.schema, tag, (action, target, own) => this.begin(action, target, own));
    throw unknownOperation(this.schema, tag);
  }

  private begin(operation: OperationSchema, target: InstancePath, tag: XmlTag): ContentReader {
    this.found = new CallReader(operation, target);
    return this.found.read(tag);
  }
}
