<!-- What no commit may do. -->
<interlocks xmlns="urn:signalbox:signalbox-impact">
  <interlock>
    <name>no-leak</name>
    <description>we announce only ourselves and our customers</description>
    <context>transits</context>
    <direction>export</direction>
    <newly-accepted><max-routes>5</max-routes></newly-accepted>
    <modified><max-routes>3</max-routes></modified>
  </interlock>
  <interlock>
    <name>tags-are-ours</name>
    <description>a peer cannot pass for a customer</description>
    <context>transits</context>
    <direction>export</direction>
    <expect>
      <name>forged-tag</name>
      <route>
        <prefix>203.0.113.0/24</prefix><neighbor>192.0.2.151</neighbor>
        <as-path>64503</as-path><community>64496:100</community>
      </route>
      <result><disposition>reject-route</disposition></result>
    </expect>
  </interlock>
  <interlock>
    <name>vienna-stays-up</name>
    <description>Birch pays for low latency</description>
    <must-stay-up><color>100</color><endpoint>192.0.2.9</endpoint></must-stay-up>
  </interlock>
</interlocks>
