<hello xmlns="urn:ietf:params:xml:ns:netconf:base:1.0">
  <capabilities><capability>urn:ietf:params:netconf:base:1.0</capability></capabilities>
</hello>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="lock">
  <lock><target><candidate/></target></lock>
</rpc>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="edit">
  <edit-config>
    <target><candidate/></target>
    <config>
      <routing-policy xmlns="urn:ietf:params:xml:ns:yang:ietf-routing-policy">
        <defined-sets>
          <tag-sets><tag-set><name>on-trial</name><tag-value>10</tag-value></tag-set></tag-sets>
        </defined-sets>
      </routing-policy>
    </config>
  </edit-config>
</rpc>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="compare">
  <compare xmlns="urn:ietf:params:xml:ns:yang:ietf-nmda-compare"
           xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores">
    <source>ds:running</source>
    <target>ds:candidate</target>
  </compare>
</rpc>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="commit">
  <commit>
    <confirmed/>
    <confirm-timeout>60</confirm-timeout>
    <comment xmlns="urn:signalbox:signalbox-history">A tag set, on trial</comment>
  </commit>
</rpc>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="cancel">
  <cancel-commit/>
</rpc>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="history">
  <get><filter type="xpath" select="/signalbox-history:commits"/></get>
</rpc>
]]>]]>
<rpc xmlns="urn:ietf:params:xml:ns:netconf:base:1.0" message-id="close">
  <close-session/>
</rpc>
]]>]]>
