<!-- Meant to announce a new customer. It is valid, but the statement has no condition, and so matches every route. -->
<config xmlns:nc="urn:ietf:params:xml:ns:netconf:base:1.0">
  <routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
    <policy-definitions>
      <policy-definition>
        <name>to-transit</name>
        <statements>
          <statement nc:operation="replace">
            <name>new-customer</name>
            <actions><policy-result>accept-route</policy-result></actions>
          </statement>
        </statements>
      </policy-definition>
    </policy-definitions>
  </routing-policy>
</config>
