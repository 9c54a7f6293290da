<!-- The policy for peers at the exchange, in the OpenConfig model. -->
<routing-policy xmlns="http://openconfig.net/yang/routing-policy">
  <defined-sets>
    <bgp-defined-sets xmlns="http://openconfig.net/yang/bgp-policy">
      <community-sets>
        <community-set>
          <community-set-name>tag-customer</community-set-name>
          <config>
            <community-set-name>tag-customer</community-set-name>
            <community-member>64496:100</community-member>
          </config>
        </community-set>
        <community-set>
          <community-set-name>tag-peer</community-set-name>
          <config>
            <community-set-name>tag-peer</community-set-name>
            <community-member>64496:200</community-member>
          </config>
        </community-set>
        <community-set>
          <community-set-name>all-tags</community-set-name>
          <config>
            <community-set-name>all-tags</community-set-name>
            <community-member>64496:100</community-member>
            <community-member>64496:200</community-member>
            <community-member>64496:300</community-member>
          </config>
        </community-set>
      </community-sets>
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
          <name>no-invalid</name>
          <config><name>no-invalid</name></config>
          <conditions>
            <match-rpki xmlns="urn:signalbox:signalbox-policy"><state>invalid</state></match-rpki>
          </conditions>
          <actions><config><policy-result>REJECT_ROUTE</policy-result></config></actions>
        </statement>
        <statement>
          <name>scrub</name>
          <config><name>scrub</name></config>
          <actions>
            <bgp-actions xmlns="http://openconfig.net/yang/bgp-policy">
              <set-community>
                <config><method>REFERENCE</method><options>REMOVE</options></config>
                <reference><config><community-set-refs>all-tags</community-set-refs></config></reference>
              </set-community>
            </bgp-actions>
          </actions>
        </statement>
        <statement>
          <name>the-rest</name>
          <config><name>the-rest</name></config>
          <actions>
            <config><policy-result>ACCEPT_ROUTE</policy-result></config>
            <bgp-actions xmlns="http://openconfig.net/yang/bgp-policy">
              <config><set-local-pref>150</set-local-pref></config>
              <set-community>
                <config><method>REFERENCE</method><options>ADD</options></config>
                <reference><config><community-set-refs>tag-peer</community-set-refs></config></reference>
              </set-community>
            </bgp-actions>
          </actions>
        </statement>
      </statements>
    </policy-definition>

    <!-- A peer gets our own prefixes, and what import has tagged as a customer's. -->
    <policy-definition>
      <name>peer-out</name>
      <config><name>peer-out</name></config>
      <statements>
        <statement>
          <name>own</name>
          <config><name>own</name></config>
          <conditions>
            <config xmlns:types="http://openconfig.net/yang/policy-types">
              <install-protocol-eq>types:STATIC</install-protocol-eq>
            </config>
          </conditions>
          <actions><config><policy-result>ACCEPT_ROUTE</policy-result></config></actions>
        </statement>
        <statement>
          <name>customers</name>
          <config><name>customers</name></config>
          <conditions>
            <bgp-conditions xmlns="http://openconfig.net/yang/bgp-policy">
              <match-community-set><config><community-set>tag-customer</community-set></config></match-community-set>
            </bgp-conditions>
          </conditions>
          <actions><config><policy-result>ACCEPT_ROUTE</policy-result></config></actions>
        </statement>
      </statements>
    </policy-definition>
  </policy-definitions>
</routing-policy>
