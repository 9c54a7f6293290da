<!-- The policy for peers at the exchange, in the OpenConfig model. -->
<routing-policy xmlns="http://openconfig.net/yang/routing-policy">
  <defined-sets>
    <bgp-defined-sets xmlns="http://openconfig.net/yang/bgp-policy">
      <as-path-sets>
        <as-path-set>
          <as-path-set-name>through-transit</as-path-set-name>
          <config>
            <as-path-set-name>through-transit</as-path-set-name>
            <as-path-set-member>_6451[01]_</as-path-set-member>
          </config>
        </as-path-set>
      </as-path-sets>
    </bgp-defined-sets>
  </defined-sets>

  <policy-definitions>
    <!-- A peer's route that has passed through one of our transit providers is a leak. -->
    <policy-definition>
      <name>peer-in</name>
      <config><name>peer-in</name></config>
      <statements>
        <statement>
          <name>no-leaks</name>
          <config><name>no-leaks</name></config>
          <conditions>
            <bgp-conditions xmlns="http://openconfig.net/yang/bgp-policy">
              <match-as-path-set><config><as-path-set>through-transit</as-path-set></config></match-as-path-set>
            </bgp-conditions>
          </conditions>
          <actions><config><policy-result>REJECT_ROUTE</policy-result></config></actions>
        </statement>
        <statement>
          <name>the-rest</name>
          <config><name>the-rest</name></config>
          <actions>
            <config><policy-result>ACCEPT_ROUTE</policy-result></config>
            <bgp-actions xmlns="http://openconfig.net/yang/bgp-policy">
              <config><set-local-pref>150</set-local-pref></config>
            </bgp-actions>
          </actions>
        </statement>
      </statements>
    </policy-definition>
  </policy-definitions>
</routing-policy>
