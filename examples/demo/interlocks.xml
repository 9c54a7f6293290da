<!-- What no commit may do. -->
<interlocks xmlns="urn:signalbox:signalbox-impact">
  <interlock>
    <name>no-leak</name>
    <description>we announce only ourselves and our customers</description>
    <context>transits</context>
    <direction>export</direction>
    <newly-accepted><max-routes>5</max-routes></newly-accepted>
  </interlock>
  <interlock>
    <name>vienna-stays-up</name>
    <description>Birch pays for low latency</description>
    <must-stay-up><color>100</color><endpoint>192.0.2.9</endpoint></must-stay-up>
  </interlock>
</interlocks>
