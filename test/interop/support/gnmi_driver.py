"""Makes gNMI calls with python3-grpcio. Messages are in protobuf's JSON form, on standard input and output."""
import json
import sys

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool, json_format, message_factory

job = json.load(sys.stdin)
pool = descriptor_pool.DescriptorPool()
with open(job["descriptors"], "rb") as source:
    for file in descriptor_pb2.FileDescriptorSet.FromString(source.read()).file:
        pool.Add(file)
factory = message_factory.MessageFactory(pool)
pems = [job[name].encode() if name in job else None for name in ("ca", "key", "cert")]
channel = grpc.secure_channel(
    f"127.0.0.1:{job['port']}", grpc.ssl_channel_credentials(*pems), options=[("grpc.enable_http_proxy", 0)]
)


def call(name, requests):
    method = pool.FindServiceByName("gnmi.gNMI").methods_by_name[name]
    request_type, response_type = factory.GetPrototype(method.input_type), factory.GetPrototype(method.output_type)
    messages = [json_format.ParseDict(each, request_type()) for each in requests]
    kind = channel.stream_stream if name == "Subscribe" else channel.unary_unary
    stub = kind(f"/gnmi.gNMI/{name}", request_type.SerializeToString, response_type.FromString)
    metadata = list(job["metadata"].items())
    try:
        responses = stub(iter(messages), metadata=metadata) if name == "Subscribe" else [stub(messages[0], metadata=metadata)]
        return {"code": "OK", "responses": [json_format.MessageToDict(each) for each in responses]}
    except grpc.RpcError as error:
        return {"code": error.code().name, "message": error.details()}


json.dump([call(name, requests) for name, *requests in job["calls"]], sys.stdout)
