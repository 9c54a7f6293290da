import type { Call, WrittenXPath } from '../../../service/index.js';
import { filterTooBig, writableDatastores } from '../../../service/index.js';
import type {
  DataSchema,
  Fragment,
  InputLimits,
  InstancePath,
  OperationSchema,
  ParentSchema,
  XmlHandler,
  XmlTag,
} from '../../../yang/index.js';
import {
  candidatesFor,
  type DataError,
  ErrorList,
  limitsOf,
  rootOf,
  XmlDataReader,
} from '../../../yang/index.js';
import { type ContentReader, streamTo, unexpectedAttributes } from './content-reader.js';

const PROTOCOL_MODULES: ReadonlySet<string> = new Set(['ietf-netconf', 'ietf-netconf-nmda']);

/** For parameters that clients have reason to send, and that the schema alone would only call unknown. */
function hintFor(operation: OperationSchema, parameter: string | undefined): string | undefined {
  if (parameter === 'url') return 'This server does not have the :url capability.';
  if (parameter === 'config-text')
    return 'Configuration must be XML within <config>; there is no text format.';
  if (parameter === 'running' && operation.name === 'delete-config') {
    return 'Running cannot be deleted. To empty it, copy an empty <config/> to it.';
  }
  if (parameter === 'startup' && !writableDatastores(rootOf(operation.input)).includes('startup')) {
    return 'There is no startup datastore: running itself survives a restart. To have one, serve with --boot startup.';
  }
  return undefined;
}

function explained(operation: OperationSchema, error: DataError): DataError {
  const hint = error.tag === 'unknown-element' ? hintFor(operation, error.info?.badElement) : undefined;
  return { ...error, layer: 'protocol', message: hint ? `${error.message} ${hint}` : error.message };
}

function isInlineConfiguration(node: DataSchema): boolean {
  return node.kind === 'anydata' && node.name === 'config' && PROTOCOL_MODULES.has(node.module.name);
}

/** Its type would refuse a prefix for a namespace that no module has, which in a filter only matches nothing. */
function isXPathFilter({ name, module }: DataSchema): boolean {
  return name === 'xpath-filter' && ['ietf-netconf-nmda', 'ietf-nmda-compare'].includes(module.name);
}

/** A filter is kept as a tree of elements, and bound to the schema without a pause. */
function boundedFilter(handler: XmlHandler, { filterElements }: InputLimits): XmlHandler {
  let count = 0;
  return {
    open(tag) {
      if (++count > filterElements) throw filterTooBig(filterElements);
      handler.open(tag);
    },
    text: (text, verbatim) => handler.text(text, verbatim),
    close: () => handler.close(),
  };
}

/** One call of an rpc or an action, filled in as its parameters arrive. */
export class CallReader implements Call {
  readonly errors: ErrorList;
  /** The content of an `<xpath-filter>` parameter, which the parameters themselves show as empty. */
  xpathFilter: WrittenXPath | undefined;
  private readonly input: XmlDataReader;
  private configuration: XmlDataReader | undefined;

  constructor(
    readonly operation: OperationSchema,
    /** The node that an action is called on. It is empty for an rpc. */
    readonly target: InstancePath,
  ) {
    this.errors = new ErrorList(limitsOf(operation.input));
    const ofProtocol = PROTOCOL_MODULES.has(operation.module.name);
    this.input = new XmlDataReader(operation.input, {
      at: [...target, { schema: operation.input }],
      report: (error) => this.errors.report(ofProtocol ? explained(operation, error) : error),
    });
  }

  get parameters(): Fragment[] {
    return this.input.fragments;
  }

  /** The content of a `<config>` parameter, which the parameters themselves show as empty. */
  get config(): Fragment[] | undefined {
    return this.configuration?.fragments;
  }

  /** Takes the operation's start tag. */
  read(tag: XmlTag): ContentReader {
    unexpectedAttributes(tag).forEach(this.errors.report);
    return this.reader(this.operation.input);
  }

  private reader(parent: ParentSchema): ContentReader {
    return {
      text: (text, verbatim) => this.input.text(text, verbatim),
      child: (tag) => {
        this.input.open(tag);
        const { child, text } = this.contentOf(parent, tag);
        return { child, text, end: () => this.input.close() };
      },
    };
  }

  private readXPathFilter({ prefixes }: XmlTag): ContentReader {
    return {
      child: streamTo(this.input).child,
      text: (text) => {
        this.xpathFilter = { text: (this.xpathFilter?.text ?? '') + text, prefixes };
      },
    };
  }

  private contentOf(parent: ParentSchema, tag: XmlTag): ContentReader {
    const [node] = candidatesFor(parent, tag);
    if (node?.kind === 'container') return this.reader(node);
    if (node?.kind === 'anydata' && node.name.endsWith('filter'))
      return streamTo(boundedFilter(this.input, limitsOf(node)));
    if (node && isXPathFilter(node)) return this.readXPathFilter(tag);
    if (!node || !isInlineConfiguration(node)) return streamTo(this.input);
    unexpectedAttributes(tag).forEach(this.errors.report);
    const edit = this.operation.name.startsWith('edit-');
    this.configuration = new XmlDataReader(rootOf(node), { edit, report: this.errors.report });
    return streamTo(this.configuration);
  }
}
