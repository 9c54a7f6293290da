import type { AddressInfo } from 'node:net';
import { type DescFile, toBinary } from '@bufbuild/protobuf';
import { FileDescriptorProtoSchema } from '@bufbuild/protobuf/wkt';
import {
  type handleBidiStreamingCall,
  type handleUnaryCall,
  logVerbosity,
  type Metadata,
  Server,
  ServerCredentials,
  type ServiceDefinition,
  type StatusObject,
  setLogVerbosity,
  status,
} from '@grpc/grpc-js';
import { ReflectionService } from '@grpc/reflection';
import type { Logger } from 'pino';
import { Job, LONGEST_TIMER_MS } from '../../base/index.js';
import type { Limits, Service } from '../../service/index.js';
import { type Gate, Listener, type TlsIdentity, type Visit } from '../transport/index.js';
import type { Call } from './call.js';
import { capabilities } from './calls/capabilities.js';
import { get } from './calls/get.js';
import { set } from './calls/set.js';
import { subscribe } from './calls/subscribe.js';
import { file_gnmi, gNMI } from './generated/gnmi_pb.js';
import { createLoginInterceptor } from './login.js';
import { statusOf } from './messages/status.js';

export interface GnmiOptions {
  readonly service: Service;
  readonly identity: TlsIdentity;
  readonly gate: Gate;
  readonly limits: Limits;
  readonly logger: Logger;
}

/** A JSON value becomes one string, and V8's longest is just under 512 MiB. */
const MOST_REQUEST_BYTES = 500 * 2 ** 20;

/** Of one connection at a time. */
const MOST_CALLS = 1000;

const asItIs = (bytes: Buffer): Buffer => bytes;

/** The calls decode and encode for themselves, so that they can pause, and refuse in their own words. */
const DEFINITION: ServiceDefinition = Object.fromEntries(
  gNMI.methods.map(({ name, methodKind }) => [
    name,
    {
      path: `/${gNMI.typeName}/${name}`,
      requestStream: methodKind === 'bidi_streaming',
      responseStream: methodKind === 'bidi_streaming',
      requestSerialize: asItIs,
      requestDeserialize: asItIs,
      responseSerialize: asItIs,
      responseDeserialize: asItIs,
    },
  ]),
);

function withImports(file: DescFile): DescFile[] {
  return [...file.dependencies.flatMap(withImports), file];
}

function createReflection(): ReflectionService {
  const fileDescriptorProtos = withImports(file_gnmi).map(({ proto }) =>
    Buffer.from(toBinary(FileDescriptorProtoSchema, proto)),
  );
  return new ReflectionService({ gnmi: { fileDescriptorProtos } as never });
}

export class GnmiServer {
  private readonly listener: Listener;
  private readonly grpc: Server;
  private readonly visits = new WeakMap<Metadata, Visit>();

  constructor(private readonly options: GnmiOptions) {
    const { limits } = options;
    // gRPC would print metadata that it cannot take, which may be a password.
    if (!process.env.GRPC_VERBOSITY) setLogVerbosity(logVerbosity.NONE);
    this.listener = new Listener({
      ...options,
      protocols: ['h2'],
      onConnection: ({ socket }) => injector.injectConnection(socket),
    });
    this.grpc = new Server({
      interceptors: [createLoginInterceptor({ ...options, listener: this.listener, visits: this.visits })],
      'grpc.enable_channelz': 0,
      'grpc.max_receive_message_length': Math.min(limits.messageBytes, MOST_REQUEST_BYTES),
      'grpc.max_concurrent_streams': MOST_CALLS,
      'grpc.max_connection_idle_ms': limits.helloTimeoutMs,
      'grpc.keepalive_time_ms': limits.keepaliveIntervalMs,
      'grpc.keepalive_timeout_ms': Math.min(
        limits.keepaliveIntervalMs * limits.keepaliveProbes,
        LONGEST_TIMER_MS,
      ),
    });
    this.grpc.addService(DEFINITION, {
      Capabilities: this.unary('Capabilities', capabilities),
      Get: this.unary('Get', get),
      Set: this.unary('Set', set),
      Subscribe: this.subscribe,
    });
    createReflection().addToServer(this.grpc);
    // TLS is the listener's. gRPC's own would either demand a client certificate or never ask for one.
    const injector = this.grpc.createConnectionInjector(ServerCredentials.createInsecure());
  }

  listen(host: string, port: number): Promise<AddressInfo> {
    return this.listener.listen(host, port);
  }

  async close(): Promise<void> {
    await this.listener.close(() => this.options.gate.stop());
    this.grpc.forceShutdown();
  }

  private callOf(metadata: Metadata): Call {
    const { service, limits } = this.options;
    const visit = this.visits.get(metadata) as Visit;
    const { principal: who, signal } = visit;
    return { service, limits, visit, who, signal, job: new Job({ signal, heap: service.heap }), metadata };
  }

  private failure({ visit }: Call, name: string, error: unknown): Partial<StatusObject> {
    const refusal = visit.explain(error, name);
    return refusal ? statusOf(refusal) : { code: status.CANCELLED };
  }

  private unary(
    name: string,
    answer: (call: Call, request: Buffer) => Promise<Buffer>,
  ): handleUnaryCall<Buffer, Buffer> {
    return ({ metadata, request }, reply) => {
      const call = this.callOf(metadata);
      answer(call, request).then(
        (response) => reply(null, response),
        (error: unknown) => reply(this.failure(call, name, error)),
      );
    };
  }

  private readonly subscribe: handleBidiStreamingCall<Buffer, Buffer> = (stream) => {
    const call = this.callOf(stream.metadata);
    const { connection, signal } = call.visit;
    void subscribe(call, stream)
      .then(
        () => stream.end(),
        (error: unknown) => stream.emit('error', this.failure(call, 'Subscribe', error)),
      )
      .finally(() => {
        // The feeds end now, and the last responses may find a client that reads nothing.
        if (!signal.aborted) call.visit.end();
        if (stream.cancelled) return;
        const timer = setTimeout(() => connection.socket.destroy(), call.limits.sendTimeoutMs).unref();
        stream.once('cancelled', () => clearTimeout(timer));
      });
  };
}
