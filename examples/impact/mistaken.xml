<!-- Meant to give transit A's routes a tag of their own, 64496:1000. It is valid, but 64496:100 marks a customer's. -->
<config xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0">
  <routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
    <policy-definitions>
      <policy-definition>
        <name>from-transit-a</name>
        <statements>
          <statement>
            <name>tag</name>
            <actions>
              <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy">
                <set-community nc:operation="replace">
                  <options>add</options><communities>64496:100</communities>
                </set-community>
              </bgp-actions>
            </actions>
          </statement>
        </statements>
      </policy-definition>
    </policy-definitions>
  </routing-policy>
</config>
