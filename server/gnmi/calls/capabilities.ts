// §3.2.
import { create, getOption, toBinary } from '@bufbuild/protobuf';
import { sortedModules } from '../../../service/index.js';
import type { Module } from '../../../yang/index.js';
import type { Call } from '../call.js';
import {
  CapabilityRequestSchema,
  CapabilityResponseSchema,
  file_gnmi,
  gnmi_service,
} from '../generated/gnmi_pb.js';
import { decodeMessage, extensionOf } from '../messages/decode.js';
import { ENCODINGS, versionOf } from '../messages/selection.js';

/** By the start of a module's namespace. */
const ORGANIZATIONS = [
  ['http://openconfig.net/', 'OpenConfig working group'],
  ['urn:ietf:', 'IETF'],
  ['urn:signalbox:', 'Signalbox'],
] as const;

function organizationOf({ namespace }: Module): string {
  return ORGANIZATIONS.find(([start]) => namespace.startsWith(start))?.[1] ?? '';
}

export async function capabilities({ service, job }: Call, bytes: Buffer): Promise<Buffer> {
  extensionOf((await job.run(decodeMessage(CapabilityRequestSchema, bytes))).extension, undefined);
  const response = create(CapabilityResponseSchema, {
    supportedModels: sortedModules(service.schema)
      .filter(({ implemented }) => implemented)
      .map((module) => ({
        name: module.name,
        organization: organizationOf(module),
        version: versionOf(module),
      })),
    supportedEncodings: ENCODINGS,
    gNMIVersion: getOption(file_gnmi, gnmi_service),
  });
  return Buffer.from(toBinary(CapabilityResponseSchema, response));
}
