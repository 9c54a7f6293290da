// YANG itself: the compiler, types, XPath, the immutable data tree, its diff, and the XML and JSON codecs.
// The bundled modules are in yang/modules/.

export { rootCursor } from './accessible-tree.js';
export { ModuleErrors } from './compiler/errors.js';
export { loadSchema } from './compiler/load.js';
export { Change, isSame } from './data/change.js';
export { hasData } from './data/choice.js';
export { Cursor } from './data/cursor.js';
export { applyEdit, buildTree, type DefaultOperation, treeOf } from './data/edit.js';
export { keyOrder, keyText, startsWith } from './data/entries/key-order.js';
export { emptyEntries, entriesOf } from './data/entries.js';
export {
  asRefusal,
  countsMoreErrors,
  type DataError,
  type ErrorInfo,
  ErrorList,
  type ErrorTag,
  isServersFault,
  Refusal,
  type Report,
} from './data/errors.js';
export {
  contentOf,
  type EditOperation,
  type Fragment,
  type FragmentEntry,
  type FragmentSlot,
  Marked,
  marksOf,
} from './data/fragment.js';
export { FragmentIndex } from './data/fragment-index.js';
export {
  type Annotations,
  type Anydata,
  EMPTY_NODE,
  type Entries,
  type EntriesDraft,
  type EntryChange,
  isEmptyNode,
  type Key,
  metadataOf,
  metadataSlot,
  type Node,
  type Placement,
  positionSlot,
  type Slot,
  withSlot,
  type XmlAttribute,
  type XmlElement,
} from './data/node.js';
export { buildNode } from './data/node-writer.js';
export { applyStep, type PatchStep, patchOf, shareWith } from './data/patch.js';
export {
  describePath,
  formatPath,
  type InstancePath,
  keysAlong,
  type PathStep,
  pathOfSchema,
  pathTo,
  stepTo,
} from './data/path.js';
export { firstDifference, storedChange, storedCursor } from './data/stored.js';
export { Unfolder } from './data/unfolder.js';
export { unlessEmpty, updateSlot } from './data/update.js';
export { type Data, type DataWriter, dataOf, type OpenSchema } from './data/writer.js';
export { DEFAULT_ANNOTATION } from './encoding/default-annotation.js';
export { assertExpressibleInJson, checkExpressibleInXml } from './encoding/expressible.js';
export { completeKeys } from './encoding/key-copies.js';
export type { EssentialPlace, ForeignData, Leniency, ModelKnowledge } from './encoding/leniency.js';
export { locatorOf } from './encoding/locate.js';
export { withKeysOf } from './encoding/path-keys.js';
export { badNode, badValue, errorAt, missingKey, type Problem, unknownChild } from './encoding/problems.js';
export { readKeyText } from './encoding/spelling.js';
export { readJsonDocument } from './json/document.js';
export { splitName } from './json/names.js';
export { decodeJsonText, type Locator, parseJson, parseJsonWithPositions } from './json/parser.js';
export { decodeJson, readJson, whyNotXml } from './json/reader.js';
export { anydataJson, encodeJson, JsonWriter, toJson } from './json/writer.js';
export { DEFAULT_INPUT_LIMITS, type InputLimits } from './limits.js';
export type {
  Annotation,
  AnydataSchema,
  CaseSchema,
  ChoiceSchema,
  ContainerSchema,
  DataSchema,
  LeafSchema,
  ListSchema,
  MessageSchema,
  Module,
  ModuleText,
  Must,
  NodeSchema,
  NotificationSchema,
  OperationSchema,
  ParentSchema,
  RepeatedSchema,
  Schema,
  Type,
  TypedSchema,
  TypeOfKind,
  When,
} from './schema/model.js';
export {
  childSchemas,
  depthOf,
  descendantsOf,
  findChild,
  findDescendant,
  findLine,
  hasExtension,
  isKey,
  isNonPresence,
  isParent,
  isRepeated,
  keyCount,
  limitsOf,
  lineageOf,
  mayRepeat,
  memberName,
  rootOf,
  schemaPath,
} from './schema/navigate.js';
export { type ModuleRequest, parseModuleRequest } from './schema/request.js';
export { baseTypesOf, membersOf, requiresInstance } from './schema/types.js';
export { decodeText, positionsIn } from './text/file.js';
export { formatPosition, type Position } from './text/position.js';
export { withoutChatter } from './text/transcript.js';
export {
  type Address,
  addressBits,
  covers,
  formatAddress,
  formatIpv4,
  formatPrefix,
  type Prefix,
  parseAddress,
  parseIpv4,
  parsePrefix,
  withoutHostBits,
} from './types/addresses.js';
export { instancePathOf } from './types/instance-identifier.js';
export { InvalidValue } from './types/invalid-value.js';
export { describeJson, membersFor, parseJsonValue, parseValue, resolvedType } from './types/parse.js';
export { jsonScope } from './types/scope.js';
export {
  compareValues,
  isEmptyValue,
  isJsonArray,
  isJsonObject,
  type Json,
  type JsonObject,
  setMember,
  type Value,
  valueJson,
  valueText,
} from './value.js';
export { readXmlDocument } from './xml/document.js';
export { childElements, ElementBuilder, replayContent, textOf } from './xml/element.js';
export { escapeAttribute, escapeText } from './xml/escape.js';
export { isChunked } from './xml/framing-marks.js';
export {
  isEnvelopeNamespace,
  NETCONF_NAMESPACE,
  namespaceOf,
  type Prefixes,
  YANG_NAMESPACE,
} from './xml/namespaces.js';
export { parseXml, type XmlHandler, XmlParser, type XmlTag } from './xml/parser.js';
export { Declarations, xmlPath } from './xml/path.js';
export { XmlDataReader } from './xml/reader.js';
export { ambiguousElement, candidatesFor, unknownElement } from './xml/resolve.js';
export { ValueReader } from './xml/values.js';
export { trimmed, withoutIndentation } from './xml/whitespace.js';
export { encodeXml, writeXml } from './xml/writer.js';
export type { Expression, Step, XPath } from './xpath/ast.js';
export type { FilterBudget, View } from './xpath/context.js';
export {
  beginBoolean,
  evaluateBoolean,
  holdsForMessage,
  selectNodes,
  streamNodes,
} from './xpath/evaluate.js';
export { entriesStartingWith, extendedKeys } from './xpath/key-lookup.js';
export { matchesSchema } from './xpath/node-test.js';
export {
  ancestorAbove,
  firstOf,
  isSameNode,
  levelOf,
  type Nodes,
  storedAnnotations,
  union,
} from './xpath/nodes.js';
export { parseXPath } from './xpath/parser.js';
export {
  andThen,
  begin,
  finish,
  Meter,
  type Pausable,
  Paused,
  pace,
  some,
  sortInSlices,
} from './xpath/pausing.js';
export { canBeImplicit, type Reach, reachOf, type Survey, survey } from './xpath/reach.js';
export { typeOf } from './xpath/signatures.js';
export { findSubtreesRead } from './xpath/subtrees.js';
export { isPositional, simplified } from './xpath/traits.js';
export { failingWhen } from './xpath/when.js';
