<!-- Announces the new customer's routes, and no others. -->
<config xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0">
  <routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
    <policy-definitions>
      <policy-definition>
        <name>to-transit</name>
        <statements>
          <statement nc:operation="replace">
            <name>new-customer</name>
            <conditions>
              <bgp-conditions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
                <match-community-set><community-set>from-new-customer</community-set></match-community-set>
              </bgp-conditions>
            </conditions>
            <actions><policy-result>accept-route</policy-result></actions>
          </statement>
        </statements>
      </policy-definition>
    </policy-definitions>
  </routing-policy>
</config>
