<!-- Where the policies are applied, and to which routes of routes/neighbors.jsonl. -->
<policy-contexts xmlns="urn:signalbox:signalbox-policy">
  <context>
    <name>from-customers</name>
    <route-table>neighbors.jsonl</route-table>
    <neighbor>192.0.2.101</neighbor><neighbor>192.0.2.102</neighbor><neighbor>192.0.2.103</neighbor>
    <ietf>
      <apply-policy><import-policy>sanity</import-policy><import-policy>customer-in</import-policy></apply-policy>
    </ietf>
  </context>
  <context>
    <name>from-peers</name>
    <route-table>neighbors.jsonl</route-table>
    <neighbor>192.0.2.151</neighbor><neighbor>192.0.2.152</neighbor>
    <openconfig>
      <apply-policy><config><import-policy>peer-in</import-policy></config></apply-policy>
    </openconfig>
  </context>
  <context>
    <name>from-transits</name>
    <route-table>neighbors.jsonl</route-table>
    <neighbor>192.0.2.201</neighbor><neighbor>192.0.2.202</neighbor>
    <ietf>
      <apply-policy><import-policy>sanity</import-policy><import-policy>transit-in</import-policy></apply-policy>
    </ietf>
  </context>
  <!-- It names no neighbor, since any route could be announced. -->
  <context>
    <name>to-transits</name>
    <route-table>neighbors.jsonl</route-table>
    <local-address>192.0.2.1</local-address><local-address>2001:db8::1</local-address>
    <ietf>
      <apply-policy><export-policy>transit-out</export-policy></apply-policy>
    </ietf>
  </context>
</policy-contexts>
