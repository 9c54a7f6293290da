<!-- The router's RIB, and its groups of neighbors. Each has its own routes of routes/neighbors.jsonl. -->
<config>
  <ribs xmlns="urn:signalbox:signalbox-policy">
    <rib>
      <name>ams</name><local-as>64496</local-as><router-id>192.0.2.1</router-id>
      <originate>192.0.2.0/24</originate><originate>2001:db8::/40</originate>
    </rib>
  </ribs>

  <rpki xmlns="urn:signalbox:signalbox-policy"><vrp-file>vrps.json</vrp-file></rpki>

  <policy-contexts xmlns="urn:signalbox:signalbox-policy">
    <context>
      <name>customers</name>
      <rib>ams</rib><route-table>neighbors.jsonl</route-table>
      <neighbor>192.0.2.101</neighbor><neighbor>192.0.2.102</neighbor><neighbor>192.0.2.103</neighbor>
      <local-address>192.0.2.1</local-address><local-address>2001:db8::1</local-address>
      <ietf>
        <apply-policy>
          <import-policy>sanity</import-policy><import-policy>valid-origin</import-policy>
          <import-policy>customer-in</import-policy>
          <export-policy>customer-out</export-policy>
        </apply-policy>
      </ietf>
    </context>
    <context>
      <name>peers</name>
      <rib>ams</rib><route-table>neighbors.jsonl</route-table>
      <neighbor>192.0.2.151</neighbor><neighbor>192.0.2.152</neighbor>
      <local-address>192.0.2.1</local-address><local-address>2001:db8::1</local-address>
      <openconfig>
        <apply-policy>
          <config><import-policy>peer-in</import-policy><export-policy>peer-out</export-policy></config>
        </apply-policy>
      </openconfig>
    </context>
    <context>
      <name>transits</name>
      <rib>ams</rib><route-table>neighbors.jsonl</route-table>
      <neighbor>192.0.2.201</neighbor><neighbor>192.0.2.202</neighbor>
      <local-address>192.0.2.1</local-address><local-address>2001:db8::1</local-address>
      <ietf>
        <apply-policy>
          <import-policy>sanity</import-policy><import-policy>valid-origin</import-policy>
          <import-policy>transit-in</import-policy>
          <export-policy>transit-out</export-policy>
        </apply-policy>
      </ietf>
    </context>
  </policy-contexts>
</config>
