<hello xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">
  <capabilities><capability>urn:ietf:params:netconf:base:1.0</capability></capabilities>
</hello>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="edit">
  <edit-config>
    <target><candidate/></target>
    <config>
      <routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
        <defined-sets>
          <prefix-sets>
            <prefix-set>
              <name>first-prefixes</name>
              <mode>ipv4</mode>
              <prefixes>
                <prefix-list>
                  <ip-prefix>192.0.2.0/24</ip-prefix>
                  <mask-length-lower>24</mask-length-lower>
                  <mask-length-upper>28</mask-length-upper>
                </prefix-list>
              </prefixes>
            </prefix-set>
          </prefix-sets>
        </defined-sets>
        <policy-definitions>
          <policy-definition>
            <name>first-policy</name>
            <statements>
              <statement>
                <name>own-prefixes</name>
                <conditions>
                  <match-prefix-set><prefix-set>first-prefixes</prefix-set></match-prefix-set>
                </conditions>
                <actions>
                  <policy-result>accept-route</policy-result>
                  <bgp-actions xmlns="urn:ietf:params:xml:ns:yang:ietf-bgp-policy"><set-med>50</set-med></bgp-actions>
                </actions>
              </statement>
            </statements>
          </policy-definition>
        </policy-definitions>
      </routing-policy>
      <ribs xmlns="urn:signalbox:signalbox-policy">
        <rib><name>first-rib</name><local-as>64496</local-as><originate>192.0.2.0/24</originate></rib>
      </ribs>
      <policy-contexts xmlns="urn:signalbox:signalbox-policy">
        <context>
          <name>first-neighbor</name>
          <rib>first-rib</rib>
          <peer-as>64511</peer-as>
          <ietf><apply-policy><export-policy>first-policy</export-policy></apply-policy></ietf>
        </context>
      </policy-contexts>
    </config>
  </edit-config>
</rpc>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="commit"><commit/></rpc>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="announced">
  <get-context-routes xmlns="urn:signalbox:signalbox-policy">
    <context>first-neighbor</context>
    <direction>export</direction>
  </get-context-routes>
</rpc>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="close"><close-session/></rpc>
]]>]]>
