<!-- VPN routes to Milan. Alder's VPN takes the engineered tunnel while that is up; the others take the LSP. -->
<config>
  <interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces"
              xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type">
    <interface>
      <name>te-milan</name><type>ianaift:mplsTunnel</type>
      <tunnel xmlns="urn:signalbox:signalbox-tunnel">
        <type>cr-lsp</type><destination>192.0.2.12</destination>
        <sr-policy><color>200</color></sr-policy>
      </tunnel>
    </interface>
    <interface>
      <name>ldp-milan</name><type>ianaift:mplsTunnel</type>
      <tunnel xmlns="urn:signalbox:signalbox-tunnel">
        <type>lsp</type><destination>192.0.2.12</destination>
        <next-hop>192.0.2.4</next-hop><label>30012</label>
      </tunnel>
    </interface>
  </interfaces>

  <tunnelPolicys xmlns="urn:huawei:params:xml:ns:yang:tunnel-management">
    <tunnelPolicy>
      <tunnelPolicyName>engineered</tunnelPolicyName>
      <tunnelTypeSequences>
        <tunnelType>cr-lsp</tunnelType><tunnelType>lsp</tunnelType><loadBalanceNumber>1</loadBalanceNumber>
      </tunnelTypeSequences>
    </tunnelPolicy>
    <tunnelPolicy>
      <tunnelPolicyName>best-effort</tunnelPolicyName>
      <tunnelTypeSequences>
        <tunnelType>lsp</tunnelType><loadBalanceNumber>1</loadBalanceNumber>
      </tunnelTypeSequences>
    </tunnelPolicy>
  </tunnelPolicys>

  <tunnel-filters xmlns="urn:signalbox:signalbox-tunnel">
    <rd-filter>
      <index>1</index>
      <rule><sequence>10</sequence><route-distinguisher>64500:*</route-distinguisher></rule>
    </rd-filter>
  </tunnel-filters>

  <tunnelSelectors xmlns="urn:huawei:params:xml:ns:yang:tunnel-management">
    <tunnelSelector>
      <name>by-vpn</name>
      <tunnelSelectorNodes>
        <tunnelSelectorNode>
          <nodeSequence>10</nodeSequence>
          <matchCondition><matchRdFilter><rdIndex>1</rdIndex></matchRdFilter></matchCondition>
          <applyAction><tunnelPolicyName>engineered</tunnelPolicyName></applyAction>
        </tunnelSelectorNode>
        <tunnelSelectorNode>
          <nodeSequence>20</nodeSequence>
          <applyAction><tunnelPolicyName>best-effort</tunnelPolicyName></applyAction>
        </tunnelSelectorNode>
      </tunnelSelectorNodes>
    </tunnelSelector>
  </tunnelSelectors>

  <bgp-router xmlns="urn:cisco:params:xml:ns:yang:bgp">
    <vpnv4>
      <unicast>
        <tunnelSelectorName xmlns="urn:huawei:params:xml:ns:yang:tunnel-management">by-vpn</tunnelSelectorName>
      </unicast>
    </vpnv4>
  </bgp-router>
</config>
