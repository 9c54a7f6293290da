# Connects a customer to the RIB, and checks what its import does to two routes.
- name: Configure a customer
  hosts: signalbox
  gather_facts: false
  vars:
    customer: example-customer
    address: 192.0.2.104
    asn: 64499
    prefixes: [198.51.100.0/24, 203.0.113.0/25]
  tasks:
    - name: Commit the prefix set, the policy and the context
      ansible.netcommon.netconf_config:
        content: "{{ lookup('template', 'customer.xml.j2') }}"

    - name: Evaluate one route of theirs and one that is not
      ansible.netcommon.netconf_rpc:
        rpc: evaluate-route
        xmlns: urn:signalbox:signalbox-policy
        content: |
          <context>{{ customer }}</context>
          <route><prefix>{{ prefixes[0] }}</prefix><as-path>{{ asn }}</as-path></route>
          <route><prefix>192.0.2.0/24</prefix><as-path>{{ asn }}</as-path></route>
      register: evaluation

    - name: Only their own is accepted
      ansible.builtin.assert:
        that: evaluation.stdout | regex_findall('<disposition>(.*?)<') == ['accept-route', 'reject-route']
