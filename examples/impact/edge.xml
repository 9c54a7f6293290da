<!-- AS 64496 announces its customers' routes to a transit provider, and must never announce another provider's. -->
<config>
  <routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
    <defined-sets>
      <bgp-defined-sets xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
        <community-sets>
          <community-set><name>from-customer</name><member>64496:100</member></community-set>
          <community-set><name>from-new-customer</name><member>64496:110</member></community-set>
        </community-sets>
      </bgp-defined-sets>
    </defined-sets>
    <policy-definitions>
      <policy-definition>
        <name>to-transit</name>
        <statements>
          <statement>
            <name>customers</name>
            <conditions>
              <bgp-conditions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
                <match-community-set><community-set>from-customer</community-set></match-community-set>
              </bgp-conditions>
            </conditions>
            <actions><policy-result>accept-route</policy-result></actions>
          </statement>
        </statements>
      </policy-definition>
    </policy-definitions>
  </routing-policy>

  <policy-contexts xmlns="urn:signalbox:signalbox-policy">
    <context>
      <name>transit-b</name>
      <route-table>edge.jsonl</route-table>
      <ietf><apply-policy><export-policy>to-transit</export-policy></apply-policy></ietf>
    </context>
  </policy-contexts>

  <interlocks xmlns="urn:signalbox:signalbox-impact">
    <interlock>
      <name>no-leak</name>
      <description>we sell no transit to our providers</description>
      <context>transit-b</context>
      <direction>export</direction>
      <newly-accepted><max-routes>4</max-routes></newly-accepted>
      <must-reject><prefix>0.0.0.0/0</prefix></must-reject>
      <must-accept><prefix>198.51.100.0/24</prefix><or-longer>true</or-longer></must-accept>
    </interlock>
  </interlocks>
</config>
