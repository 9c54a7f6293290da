# `npm run generate` makes the types of the messages from this folder.
version: v2
inputs:
  - directory: server/gnmi/proto
plugins:
  - local: protoc-gen-es
    out: server/gnmi/generated
    opt: [target=ts, import_extension=js]
